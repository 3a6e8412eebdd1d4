{{ config(materialized='view') }}

with readings as (
    select
        *,
        -- A device without the sensor may report zeros.
        abs(accel_x) + abs(accel_y) + abs(accel_z) > 0 as has_accelerometer
    from {{ ref('readings') }}
    inner join {{ ref('devices') }} using (device_id)
),

means as (
    select
        device_number,
        cast(floor(epoch_us(recorded_at) / 1e6) as bigint) as clock,
        avg(speed_mph) as speed_mph,
        avg(if(has_accelerometer, accel_x, null)) as accel_x,
        avg(if(has_accelerometer, accel_y, null)) as accel_y,
        avg(if(has_accelerometer, accel_z, null)) as accel_z,
        avg(if(has_accelerometer, null, sin(radians(heading_degrees)))) as east,
        avg(if(has_accelerometer, null, cos(radians(heading_degrees)))) as north
    from readings
    group by device_number, clock
)

-- As a vector, a heading averages and turns round the circle.
select
    device_number,
    clock,
    speed_mph,
    accel_x is null as is_by_heading,
    coalesce(accel_x, east) as x,
    coalesce(accel_y, north) as y,
    coalesce(accel_z, 0) as z
from means
