-- A user names these columns, and there may be none. Surplus keeps the list from being empty.
with stacked as (
    unpivot {{ ref('financials_screened') }}
    on columns('^(outcome_.*|surplus)$')
    into name outcome value value
)

select
    company_code,
    year,
    outcome,
    value
from stacked
where excluded_by is null and outcome <> 'surplus'
order by outcome, company_code, year
