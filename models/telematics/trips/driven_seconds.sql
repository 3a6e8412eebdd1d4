{{ config(materialized='lossmart_sharded') }}

-- A trip is listed under each block of 256 seconds that it touches, so the join is by equality.
with blocks as (
    select
        *,
        unnest(generate_series(first_clock >> 8, (first_clock + seconds) >> 8)) as block
    from {{ ref('trip_spans') }}
)

select
    blocks.trip_number,
    cast(filled.clock - blocks.first_clock as integer) as second,
    filled.speed_mph,
    filled.is_interpolated,
    -- A trip's first second has none before it.
    filled.is_hard_brake and filled.clock > blocks.first_clock as is_hard_brake,
    if(filled.clock > blocks.first_clock, filled.turn_degrees, null) as turn_degrees
from {{ ref('filled_seconds') }} as filled
inner join blocks
    on filled.device_number = blocks.device_number and filled.clock >> 8 = blocks.block
where filled.clock - blocks.first_clock between 0 and blocks.seconds - 1
