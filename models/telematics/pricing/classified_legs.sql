{{ config(materialized='lossmart_sharded') }}

select
    legs.* exclude (legs.state_shares, legs.behavior_shares),
    classes.state_class,
    classes.behavior_class
from {{ ref('legs') }} as legs
inner join {{ ref('leg_classes') }} as classes using (trip_number, leg)
order by legs.trip_number, legs.leg
