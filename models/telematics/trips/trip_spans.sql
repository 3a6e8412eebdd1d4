select
    cast(row_number() over (order by device_number, first_clock) as integer) as trip_number,
    -- The same trip has the same id whatever other readings a build holds.
    device_id || strftime(make_timestamp(first_clock * 1000000), '@%Y-%m-%dT%H:%M:%S') as trip_id,
    device_id,
    device_number,
    make_timestamp(first_clock * 1000000) as started_at,
    first_clock,
    seconds
from {{ ref('movements') }}
inner join {{ ref('devices') }} using (device_number)
where seconds >= {{ setting('min_trip_seconds') }}
