{{ config(materialized='lossmart_sharded') }}

select
    trip_number,
    state,
    {{ behavior_counts() }}
from {{ ref('state_seconds') }}
where not is_near_accident
group by trip_number, state
