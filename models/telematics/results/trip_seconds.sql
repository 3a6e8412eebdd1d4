{{ config(meta={'needs_shards_if': 'store_trip_seconds'}) }}

-- The shards are in order already, and a sort of the whole would be the build's largest.
select
    trip_id,
    second,
    speed_mph,
    cast(symbol as integer) as symbol,
    state,
    is_interpolated,
    is_near_accident
from {{ ref('state_seconds') }}
where {{ setting('store_trip_seconds') }}
