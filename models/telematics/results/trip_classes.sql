select
    trip_id,
    state_class,
    behavior_class,
    {{ is_simulated() }} as is_simulated
from {{ ref('leg_classes') }}
inner join {{ ref('trip_spans') }} using (trip_number)
where leg = 0
order by trip_number
