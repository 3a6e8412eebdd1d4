{{ config(materialized='lossmart_sharded') }}

select
    shards.shard,
    devices.device_number,
    {{ clock('readings.recorded_at') }} as clock,
    readings.speed_mph,
    readings.accel_x,
    readings.accel_y,
    readings.accel_z,
    readings.heading_degrees
from {{ ref('readings') }} as readings
inner join {{ ref('devices') }} as devices on readings.device_id = devices.device_id
inner join {{ ref('shards') }} as shards on devices.shard = shards.shard
