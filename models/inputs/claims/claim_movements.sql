{{ config(materialized='view') }}

select
    insurer_id,
    line,
    claim_id,
    accident_date,
    valuation_date,
    policy_id,
    report_date,
    source_line,
    paid,
    reserve,
    incurred,
    coalesce(is_closed, if(close_date is null, null, true)) as is_closed,
    if(is_closed is not false, close_date, null) as close_date
from {{ ref('claims_screened') }}
where
    excluded_by is null
    and not (select basis.is_cumulative from {{ ref('claim_basis') }} as basis)

union all

select
    insurer_id,
    line,
    claim_id,
    accident_date,
    valuation_date,
    policy_id,
    report_date,
    source_line,
    {% for amount in ['paid', 'reserve', 'incurred'] %}
        {{ amount }} - coalesce(lag({{ amount }}) over history, 0) as {{ amount }},
    {% endfor %}
    is_closed,
    null as close_date
from {{ ref('claim_snapshots') }}
window history as (partition by insurer_id, line, claim_id, accident_date order by valuation_date)
