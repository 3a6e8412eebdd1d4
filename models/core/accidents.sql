select
    device_id,
    occurred_at,
    loss_amount,
    occurred_at_is_date as is_date_only
from {{ ref('input_accidents') }}
where status = 'kept'
order by device_id, occurred_at
