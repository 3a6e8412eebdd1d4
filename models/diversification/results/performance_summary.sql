with long as (
    select * from {{ ref('performance_panel') }}
    unpivot (value for variable in (
        roa, sdroa, raroa, diversification_ratio, spread, geodiv, portfolio_risk, log_assets,
        surplus_to_assets
    ))
)

select
    variable,
    cast(count(*) as integer) as observations,
    cast(count(distinct insurer_id) as integer) as insurers,
    {{ center_and_spread('value') }}
from long
group by variable
order by variable
