select
    trips.trip_id,
    seconds.second,
    seconds.speed_mph,
    cast(seconds.symbol as integer) as symbol,
    seconds.state,
    seconds.is_interpolated,
    seconds.is_near_accident
from {{ ref('state_seconds') }} as seconds
inner join {{ ref('trip_spans') }} as trips using (trip_number)
order by trips.trip_number, seconds.second
