{{ config(materialized='lossmart_sharded') }}

with seconds as (
    select
        seconds.trip_number,
        seconds.second // {{ setting('running_class_seconds') }} as block,
        seconds.second,
        seconds.state,
        seconds.symbol,
        coalesce(crashes.accidents, 0) as accidents
    from {{ ref('state_seconds') }} as seconds
    left join {{ ref('crash_windows') }} as crashes
        on seconds.trip_number = crashes.trip_number and seconds.second = crashes.last_kept
    where not seconds.is_near_accident and not {{ is_simulated() }}
)

select
    trip_number,
    block,
    state,
    {{ behavior_counts() }},
    -- An earlier crash may have left a trip too short to keep, so no earlier second is at risk.
    cast(count_if(second >= {{ setting('min_trip_seconds') }}) as integer) as seconds_at_risk,
    cast(sum(if(second >= {{ setting('min_trip_seconds') }}, accidents, 0)) as integer) as accidents
from seconds
group by trip_number, block, state
