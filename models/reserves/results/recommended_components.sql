with valuations as (
    select * from {{ ref('valuations') }}
    where not is_backtest
),

fits as (
    select
        valuation_id,
        fitted.components,
        fitted.origin_dates,
        generate_subscripts(fitted.component_weights, 1) - 1 as place,
        unnest(fitted.component_weights) as weight,
        unnest(fitted.component_ultimates) as ultimate
    from {{ ref('recommended_fits') }} as fitted
    semi join valuations using (valuation_id)
),

components as (
    select
        valuation_id,
        origin_dates[place // len(components) + 1] as origin_date,
        components[place % len(components) + 1] as component,
        weight,
        ultimate
    from fits
)

select
    valuations.insurer_id,
    valuations.line,
    valuations.valuation_date,
    origin_date,
    components.component,
    components.weight,
    components.ultimate - origins.paid_loss as unpaid,
    components.ultimate
from components
inner join valuations using (valuation_id)
inner join {{ ref('estimated_origins') }} as origins using (valuation_id, origin_date)
order by valuations.insurer_id, valuations.line, origin_date, components.component
