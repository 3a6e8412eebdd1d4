with ahead as (
    select
        positions.pattern_id,
        positions.valuation_id,
        positions.measure,
        positions.origin_date,
        steps.from_age,
        positions.ultimate * steps.developed_from as amount,
        -- The tail counts as one step of a year.
        coalesce(steps.to_age, steps.from_age + 12) as end_age,
        positions.age_months,
        positions.age_months + positions.months_stale + 12 as age_in_a_year
    from {{ ref('origin_positions') }} as positions
    inner join {{ ref('pattern_steps') }} as steps using (pattern_id)
    where positions.amount <> 0 and positions.age_months < end_age
)

select
    pattern_id,
    valuation_id,
    measure,
    origin_date,
    from_age,
    amount,
    least((end_age - age_months) / (end_age - from_age), 1) as share_ahead,
    least(greatest((end_age - age_in_a_year) / (end_age - from_age), 0), 1) as share_after_a_year
from ahead
