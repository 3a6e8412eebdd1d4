select
    insurer_id,
    line,
    {{ month_number('accident_date') }} as accident_month,
    {{ month_number('valuation_date') }} as month,
    sum(paid) as paid,
    sum(reserve) as reserve,
    sum(incurred) as incurred,
    count(is_closed) > 0 as has_status
from {{ ref('claim_movements') }}
group by all
