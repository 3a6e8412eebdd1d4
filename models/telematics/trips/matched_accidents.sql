with accidents as (
    select
        listed.*,
        devices.device_number,
        devices.device_number in (
            select spans.device_number from {{ ref('trip_spans') }} as spans
        ) as has_trip,
        {{ clock('listed.occurred_at') }} as clock
    from {{ ref('accidents') }} as listed
    left join {{ ref('devices') }} as devices using (device_id)
),

placed as (
    select
        accidents.device_id,
        accidents.occurred_at,
        accidents.loss_amount,
        trips.trip_number,
        trips.trip_id,
        -- A crash often ends its trip, and the seconds at a standstill are trimmed.
        least(accidents.clock - movements.first_clock, movements.seconds - 1) as second,
        case
            when accidents.device_number is null then 'device_without_readings'
            when accidents.is_date_only then if(accidents.has_trip, 'date_only', 'outside_any_trip')
            when movements.first_clock is null then 'outside_any_trip'
            when
                accidents.clock - movements.first_clock
                >= movements.seconds + {{ setting('accident_grace_seconds') }}
                then 'outside_any_trip'
            when trips.trip_id is null then 'trip_too_short'
        end as excluded_by
    from accidents
    asof left join {{ ref('movements') }} as movements
        on
            accidents.device_number = movements.device_number
            and accidents.clock >= movements.first_clock
    left join {{ ref('trip_spans') }} as trips
        on
            movements.device_number = trips.device_number
            and movements.first_clock = trips.first_clock
)

select
    device_id,
    occurred_at,
    loss_amount,
    excluded_by,
    if(excluded_by is null, trip_number, null) as trip_number,
    if(excluded_by is null, trip_id, null) as trip_id,
    if(excluded_by is null, cast(second as integer), null) as second
from placed
