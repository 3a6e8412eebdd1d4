select
    trip_id,
    second,
    speed_mph,
    cast(symbol as integer) as symbol,
    state,
    is_interpolated,
    is_near_accident
from {{ ref('state_seconds') }}
inner join {{ ref('trip_spans') }} using (trip_number)
order by trip_number, second
