with pairs as (
    select
        pattern_id,
        valuation_id,
        measure,
        origin_date,
        cell_date,
        step_months,
        lag(age_months) over ages as from_age,
        age_months as to_age,
        lag(amount) over ages as amount_before,
        amount as amount_after
    from {{ ref('measured_cells') }}
    where is_on_grid
    window ages as (partition by pattern_id, origin_date order by age_months)
),

exclusions as (
    select
        valuation_id,
        measure,
        origin_date,
        age_months as from_age,
        place
    from {{ ref('applied_selections') }}
    where selection = 'exclude_link'
)

select
    pairs.*,
    if(pairs.amount_before > 0, pairs.amount_after / pairs.amount_before, null) as ratio,
    pairs.to_age - pairs.from_age > pairs.step_months as spans_gap,
    exclusions.place is not null as is_excluded,
    row_number() over (
        partition by pairs.pattern_id, pairs.from_age, pairs.to_age order by origin_date desc
    ) as recency,
    not (spans_gap or is_excluded)
    and coalesce(recency <= {{ setting('latest_links') }}, true) as is_used
from pairs
left join exclusions using (valuation_id, measure, origin_date, from_age)
where from_age is not null
