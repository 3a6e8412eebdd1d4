{{ config(materialized='lossmart_sharded') }}

select
    trips.device_id,
    count(driven.turn_degrees) > 0 as has_angles
from {{ ref('driven_seconds') }} as driven
inner join {{ ref('trip_spans') }} as trips using (trip_number)
group by trips.device_id
