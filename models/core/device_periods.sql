select
    device_id,
    period_start,
    miles,
    claim_count,
    incurred_loss
from {{ ref('device_periods_screened') }}
where excluded_by is null
order by device_id, period_start
