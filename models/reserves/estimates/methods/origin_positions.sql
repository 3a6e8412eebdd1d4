with latest as (
    select
        pattern_id,
        valuation_id,
        measure,
        origin_date,
        max(age_months) as age_months,
        arg_max(amount, age_months) as amount,
        arg_max(is_on_grid, age_months) as is_on_grid
    from {{ ref('measured_cells') }}
    group by all
),

selected as (
    select * from {{ ref('applied_selections') }}
    where selection = 'factor'
),

placed as (
    select
        latest.*,
        origins.origin_months,
        origins.earned_premium,
        origins.age_months - latest.age_months as months_stale,
        curves.to_age as next_age,
        curves.developed_to as developed_next,
        {{ developed_at('latest.age_months', 'origins.origin_months') }} as interpolated,
        -- On a short diagonal, a selected factor leads to the next whole age.
        if(latest.is_on_grid or curves.is_final, null, selected.value) as short_factor,
        not latest.is_on_grid and curves.from_age = 0 and short_factor is null as is_extrapolated,
        coalesce(curves.developed_to / short_factor, interpolated) as developed
    from latest
    inner join {{ ref('estimated_origins') }} as origins using (valuation_id, origin_date)
    left join selected
        on
            latest.valuation_id = selected.valuation_id
            and latest.measure = selected.measure
            and latest.age_months = selected.age_months
    left join {{ ref('development_curves') }} as curves
        on
            latest.pattern_id = curves.pattern_id
            and latest.age_months between curves.from_age + 1 and curves.to_age
)

select
    *,
    -- A factor multiplies, so an origin with nothing stays at nothing.
    if(amount = 0, 0, amount / nullif(developed, 0)) as ultimate
from placed
