-- Millions of rows group and sort much faster by a number than by a name.
select
    device_id,
    cast(row_number() over (order by device_id) as integer) as device_number
from {{ ref('readings') }}
group by device_id
