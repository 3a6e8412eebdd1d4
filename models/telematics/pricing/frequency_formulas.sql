-- State 0 stands for a whole leg, in the models that have no state.
with states as (
    select unnest(generate_series(0, states)) as state from {{ ref('selected_hmm') }}
),

cells as (
    select distinct
        legs.state_class,
        legs.behavior_class,
        states.state
    from {{ ref('classified_legs') }} as legs
    cross join states
)

select
    terms.model,
    terms.held_out_fold,
    cells.*,
    terms.lowest_log_rate,
    terms.highest_log_rate,
    sum(terms.estimate order by terms.term) filter (
        terms.term in (
            'intercept',
            'state_' || cells.state,
            'state_class_' || cells.state_class,
            'behavior_class_' || cells.behavior_class
        )
    ) as level,
    {% for term in ['band_1', 'band_2', 'band_3', 'hard_brake', 'big_turn'] %}
        coalesce(max(terms.estimate) filter (terms.term = '{{ term }}'), 0) as {{ term }}_slope,
    {% endfor %}
    coalesce(max(terms.estimate) filter (terms.term = 'hard_brake_x_big_turn'), 0) as product_slope
from {{ ref('frequency_terms') }} as terms
inner join cells on (cells.state > 0) = (terms.model in (3, 4))
group by all
