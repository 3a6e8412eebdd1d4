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
),

terms as (
    select
        terms.*,
        cells.*,
        terms.term in (
            'intercept',
            'state_' || cells.state,
            'state_class_' || cells.state_class,
            'behavior_class_' || cells.behavior_class
        ) as applies
    from {{ ref('frequency_terms') }} as terms
    inner join cells on (cells.state > 0) = (terms.model in (3, 4))
)

select
    model,
    held_out_fold,
    state_class,
    behavior_class,
    state,
    -- A level without an accident has a rate of its own, to which the range closes.
    coalesce(min(fixed_log_rate) filter (applies), min(lowest_log_rate)) as lowest_log_rate,
    coalesce(min(fixed_log_rate) filter (applies), min(highest_log_rate)) as highest_log_rate,
    {% for term in ['band_1', 'band_2', 'band_3', 'hard_brake', 'big_turn'] %}
        coalesce(max(estimate) filter (term = '{{ term }}'), 0) as {{ term }}_slope,
    {% endfor %}
    coalesce(max(estimate) filter (term = 'hard_brake_x_big_turn'), 0) as product_slope,
    sum(estimate order by term) filter (applies) as level
from terms
group by model, held_out_fold, state_class, behavior_class, state
