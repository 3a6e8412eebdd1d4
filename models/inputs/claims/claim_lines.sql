select
    insurer_id,
    line,
    min(accident_month) as first_accident_month,
    max(max(accident_month)) over (partition by insurer_id) as last_accident_month,
    count(paid) > 0 as has_paid,
    count(reserve) > 0 as has_reserve,
    count(incurred) > 0 as has_incurred,
    -- With close dates alone, a line in which no claim has closed gives no sign of its own.
    bool_or(bool_or(has_status)) over (partition by insurer_id) as has_status
from {{ ref('claim_changes') }}
group by insurer_id, line
