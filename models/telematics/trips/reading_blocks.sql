with clocked as (
    select
        device_id,
        {{ clock('recorded_at') }} as clock
    from {{ ref('readings') }}
)

select
    device_id,
    clock >> 6 as block,
    -- Millions of rows sort much faster by a number than by a name.
    cast(dense_rank() over (order by device_id) as integer) as device_number,
    -- With a bit for each of its 64 seconds, a block shows whether two readings share one.
    count(*) > bit_count(bit_or(cast(1 as ubigint) << cast(clock & 63 as ubigint))) as is_crowded
from clocked
group by device_id, block
