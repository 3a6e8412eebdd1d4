select
    device_id,
    occurred_at,
    loss_amount
from {{ ref('input_accidents') }}
where status = 'kept'
order by device_id, occurred_at
