with choices as (
    select * from {{ ref('applied_selections') }}
    where selection = 'method'
),

estimates as (
    select methods.* from {{ ref('method_origins') }} as methods
    semi join choices using (valuation_id)
),

offers as (
    select
        valuation_id,
        string_agg(distinct method, ', ' order by method) as methods
    from estimates
    group by all
),

origins as (
    select
        valuation_id,
        origin_date,
        choices.place,
        choices.method,
        offers.methods,
        concat_ws(', ', valuations.insurer_id, valuations.line) as triangle
    from {{ ref('estimated_origins') }}
    semi join choices as any_choice using (valuation_id)
    inner join {{ ref('valuations') }} as valuations using (valuation_id)
    left join choices using (valuation_id, origin_date)
    left join offers using (valuation_id)
)

select
    estimates.* replace ('selected' as method, true as is_overridden),
    origins.method as selected_method
from origins
left join estimates using (valuation_id, origin_date, method)
where
    case
        when origins.place is null
            then error(format(
                'selections: no method is chosen for the origin {} of {}. '
                || 'A method with a blank origin serves for all the others.',
                origins.origin_date, origins.triangle
            ))
        when estimates.ultimate is null
            then error(format(
                '{}: it matches nothing, as {} has no estimate by "{}". It has: {}.',
                origins.place, origins.triangle, origins.method, coalesce(origins.methods, 'none')
            ))
        else true
    end
