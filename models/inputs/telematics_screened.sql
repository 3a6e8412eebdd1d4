{{ config(materialized='view') }}

select
    device_id,
    recorded_at,
    speed_mph,
    accel_x,
    accel_y,
    accel_z,
    -- Phones report an unknown heading as -1, and loggers as a run of nines.
    if(heading_degrees in (-1, 999, -999, 9999, -9999), null, heading_degrees) as heading_degrees,
    case
        when speed_mph is null then 'speed_missing'
        when speed_mph < 0 then 'speed_negative'
        when speed_mph > {{ setting('max_speed_mph') }} then 'speed_above_limit'
    end as excluded_by
from {{ ref('input_telematics') }}
where status = 'kept'
