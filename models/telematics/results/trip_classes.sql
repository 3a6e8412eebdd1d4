select
    trips.trip_id,
    classes.state_class,
    classes.behavior_class,
    {{ is_simulated() }} as is_simulated
from {{ ref('leg_classes') }} as classes
inner join {{ ref('trip_spans') }} as trips using (trip_number)
where classes.leg = 0
order by trip_number
