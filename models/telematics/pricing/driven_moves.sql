{{ config(materialized='lossmart_sharded') }}

with counted as (
    select
        trip_number,
        leg,
        symbol,
        state,
        lead(state) over (partition by trip_number, leg order by second) as next_state
    from {{ ref('state_seconds') }}
    where not is_near_accident and not {{ is_simulated() }}
),

moves as (
    select
        trip_number,
        leg,
        state,
        next_state,
        {{ behavior_counts() }}
    from counted
    group by trip_number, leg, state, next_state
)

select
    moves.*,
    if(moves.next_state is null, sequences.accidents, 0) as accidents
from moves
inner join {{ ref('sequences') }} as sequences using (trip_number, leg)
