{{ config(materialized='view') }}

select
    states.*,
    legs.device_number,
    legs.fold,
    legs.state_class,
    legs.behavior_class
from {{ ref('leg_states') }} as states
inner join {{ ref('classified_legs') }} as legs using (trip_number, leg)
