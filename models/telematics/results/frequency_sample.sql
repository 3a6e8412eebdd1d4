select
    trips.trip_id,
    trips.device_id,
    states.* exclude (states.trip_number, states.device_number),
    {{ is_simulated() }} as is_simulated
from {{ ref('classified_states') }} as states
inner join {{ ref('trip_spans') }} as trips on states.trip_number = trips.trip_number
order by states.trip_number, states.leg, states.state
