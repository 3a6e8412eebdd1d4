{{ config(materialized='view') }}

with limits as (
    select
        speed_bands_mph[1] as band_1_mph,
        speed_bands_mph[2] as band_2_mph,
        speed_bands_mph[3] as band_3_mph,
        long_drive_seconds,
        degrees
    from {{ ref('settings') }}
    cross join {{ ref('turn_threshold') }}
),

behaviors as (
    select
        *,
        case
            when {{ reaches('speed_mph', 'band_3_mph') }} then 3
            when {{ reaches('speed_mph', 'band_2_mph') }} then 2
            when {{ reaches('speed_mph', 'band_1_mph') }} then 1
            else 0
        end as band,
        if(is_hard_brake, 1, 0) as hard_brake,
        if({{ exceeds('turn_degrees', 'degrees') }}, 1, 0) as big_turn,
        if(second >= long_drive_seconds, 1, 0) as long_drive
    from {{ ref('driven_seconds') }}
    cross join limits
)

select
    trip_number,
    second,
    speed_mph,
    is_interpolated,
    cast(8 * band + 4 * hard_brake + 2 * big_turn + long_drive as utinyint) as symbol
from behaviors
