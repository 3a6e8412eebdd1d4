{{ config(materialized='lossmart_sharded') }}

select
    states.*,
    legs.device_number,
    legs.fold,
    legs.state_class,
    legs.behavior_class
from {{ ref('leg_states') }} as states
inner join {{ ref('classified_legs') }} as legs using (trip_number, leg)
order by states.trip_number, states.leg, states.state
