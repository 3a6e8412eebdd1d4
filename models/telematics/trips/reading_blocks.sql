{{ config(materialized='lossmart_sharded') }}

select
    device_number,
    clock >> 6 as block,
    -- With a bit for each of its 64 seconds, a block shows whether two readings share one.
    count(*) > bit_count(bit_or(cast(1 as ubigint) << cast(clock & 63 as ubigint))) as is_crowded
from {{ ref('device_readings') }}
group by device_number, block
