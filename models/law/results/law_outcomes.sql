select
    measure as outcome,
    company_code,
    year,
    value
from {{ ref('panel_measures') }}
where measure in {{ risk_columns().split(', ') }} or starts_with(measure, 'outcome_')
order by outcome, company_code, year
