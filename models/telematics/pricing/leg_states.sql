{{ config(materialized='lossmart_sharded') }}

select
    trip_number,
    leg,
    state,
    {{ behavior_sums() }},
    cast(sum(accidents) as integer) as accidents
from {{ ref('leg_moves') }}
group by trip_number, leg, state
