with counted as (
    select
        device_id,
        readings
    from {{ ref('reading_counts') }}
    where excluded_by is null
)

select
    device_id,
    readings,
    -- Millions of rows sort much faster by a number than by a name.
    cast(row_number() over by_name as integer) as device_number,
    cast((sum(readings) over by_name - readings) // {{ setting('readings_per_shard') }} as integer)
        as shard
from counted
window by_name as (order by device_id)
