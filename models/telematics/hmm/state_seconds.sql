{{ config(materialized='lossmart_sharded') }}

select
    decoded.trip_number,
    sequences.trip_id,
    sequences.leg,
    decoded.second,
    decoded.speed_mph,
    decoded.is_interpolated,
    decoded.symbol,
    states.state,
    decoded.second < sequences.first_counted_second as is_near_accident
from {{ ref('decoded_seconds') }} as decoded
inner join {{ ref('state_order') }} as states on decoded.fitted_state = states.fitted_state
inner join {{ ref('sequences') }} as sequences on decoded.trip_number = sequences.trip_number
where decoded.second between sequences.first_second and sequences.last_second
order by decoded.trip_number, decoded.second
