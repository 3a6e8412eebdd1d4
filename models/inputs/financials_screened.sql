{{ config(materialized='view') }}

select
    *,
    case when {{ is_total_of_companies() }} then 'total_of_companies' end as excluded_by
from {{ ref('input_financials') }}
where status = 'kept'
