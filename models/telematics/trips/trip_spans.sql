{{ config(materialized='lossmart_sharded') }}

with long_enough as (
    select
        movements.*,
        devices.device_id,
        make_timestamp(movements.first_clock * 1000000) as started_at
    from {{ ref('movements') }} as movements
    inner join {{ ref('devices') }} as devices using (device_number)
    where case
        when movements.seconds <= 3600 * {{ setting('max_trip_hours') }}
            then movements.seconds >= {{ setting('min_trip_seconds') }}
        else error(format(
            'telematics: device {} drives for {:,} hours without a stop from {}, and the limit is '
            || 'max_trip_hours. Do several vehicles share that device_id?',
            devices.device_id, movements.seconds // 3600,
            make_timestamp(movements.first_clock * 1000000)
        ))
    end
)

select
    (cast(device_number as bigint) << 32)
    + row_number() over (partition by device_number order by first_clock) as trip_number,
    -- The same trip has the same id whatever other readings a build holds.
    device_id || strftime(started_at, '@%Y-%m-%dT%H:%M:%S') as trip_id,
    *
from long_enough
order by trip_number
