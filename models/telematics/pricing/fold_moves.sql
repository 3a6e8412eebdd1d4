{{ config(materialized='lossmart_sharded') }}

select
    legs.fold,
    legs.state_class,
    moves.state,
    moves.next_state,
    cast(sum(moves.seconds) as bigint) as seconds
from {{ ref('leg_moves') }} as moves
inner join {{ ref('classified_legs') }} as legs using (trip_number, leg)
group by all
