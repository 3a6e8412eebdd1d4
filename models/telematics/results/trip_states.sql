select
    trips.trip_id,
    states.* exclude (states.trip_number)
from {{ ref('driven_states') }} as states
inner join {{ ref('trip_spans') }} as trips on states.trip_number = trips.trip_number
order by states.trip_number, states.state
