with seen as (
    select
        pattern_id,
        valuation_id,
        measure,
        step_months,
        min(age_months) as first_age,
        max(age_months) as last_age
    from {{ ref('measured_cells') }}
    where is_on_grid
    group by all
),

factors as (
    select * from {{ ref('applied_selections') }}
    where selection = 'factor'
)

-- Selected factors may reach beyond the triangle.
select
    seen.pattern_id,
    seen.valuation_id,
    seen.measure,
    seen.step_months,
    least(seen.first_age, min(factors.age_months)) as first_age,
    greatest(seen.last_age, max(factors.age_months) + seen.step_months) as last_age
from seen
left join factors
    on
        seen.valuation_id = factors.valuation_id
        and seen.measure = factors.measure
        and (factors.age_months - seen.first_age) % seen.step_months = 0
group by
    seen.pattern_id, seen.valuation_id, seen.measure, seen.step_months,
    seen.first_age, seen.last_age
