with listed as (
    select device_id from {{ ref('trip_spans') }}
    union
    select device_id from {{ ref('device_periods') }}
)

select
    device_id,
    row_number() over (order by device_id) - 1 as device
from listed
