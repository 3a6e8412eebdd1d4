with counts as (
    select
        trip_number,
        {{ behavior_sums() }}
    from {{ ref('driven_states') }}
    group by trip_number
)

select
    devices.device,
    trips.device_id,
    trips.trip_number,
    trips.started_at,
    trips.miles,
    row_number() over (partition by devices.device order by trips.trip_number) - 1 as earlier_trips,
    counts.seconds,
    counts.hard_brakes as hard_braking,
    -- A device that cannot see a turn must not pass for one that takes none.
    if(sensors.has_angles, counts.big_turns, null) as sharp_turns,
    counts.band_2_seconds + counts.band_3_seconds as fast_driving,
    counts.seconds - counts.band_1_seconds - fast_driving as town_driving,
    counts.band_3_seconds as speeding,
    counts.long_drive_seconds as long_drives
from {{ ref('trip_totals') }} as trips
inner join counts on trips.trip_number = counts.trip_number
inner join {{ ref('insured_devices') }} as devices on trips.device_id = devices.device_id
inner join {{ ref('device_sensors') }} as sensors on trips.device_id = sensors.device_id
