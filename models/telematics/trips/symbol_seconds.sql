{{ config(materialized='lossmart_sharded') }}

with limits as (
    select
        settings.speed_bands_mph[1] as band_1_mph,
        settings.speed_bands_mph[2] as band_2_mph,
        settings.speed_bands_mph[3] as band_3_mph,
        settings.long_drive_seconds,
        threshold.degrees
    from {{ ref('settings') }} as settings
    cross join {{ ref('turn_threshold') }} as threshold
),

behaviors as (
    select
        driven.*,
        case
            when {{ reaches('driven.speed_mph', 'limits.band_3_mph') }} then 3
            when {{ reaches('driven.speed_mph', 'limits.band_2_mph') }} then 2
            when {{ reaches('driven.speed_mph', 'limits.band_1_mph') }} then 1
            else 0
        end as band,
        if(driven.is_hard_brake, 1, 0) as hard_brake,
        if({{ exceeds('driven.turn_degrees', 'limits.degrees') }}, 1, 0) as big_turn,
        if(driven.second >= limits.long_drive_seconds, 1, 0) as long_drive
    from {{ ref('driven_seconds') }} as driven
    cross join limits
)

select
    trip_number,
    second,
    speed_mph,
    is_interpolated,
    cast(8 * band + 4 * hard_brake + 2 * big_turn + long_drive as utinyint) as symbol
from behaviors
order by trip_number, second
