select
    insurer_id,
    year,
    companies,
    admitted_assets,
    roa,
    sdroa,
    roa / portfolio_risk as raroa,
    diversification_ratio,
    1 - hhi_line as spread,
    1 - hhi_state as geodiv,
    portfolio_risk,
    ln(admitted_assets) as log_assets,
    surplus / admitted_assets as surplus_to_assets
from {{ ref('insurer_years') }}
where excluded_by is null
order by insurer_id, year
