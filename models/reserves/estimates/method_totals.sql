-- One branch a kind of method, with what is not a sum over its origins.
select * from {{ ref('standard_totals') }}
union all by name
select
    valuation_id,
    method,
    std_error,
    reason
from {{ ref('recommended_totals') }}
