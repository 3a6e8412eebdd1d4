{{ config(materialized='lossmart_sharded') }}

-- Only the few seconds at which something starts or ends are sorted.
with edges as (
    select
        *,
        count_if(starts_stretch) over (partition by device_number order by clock) as stretch
    from {{ ref('filled_seconds') }}
    where is_moving <> was_moving or starts_stretch or ends_stretch
),

stops as (
    select
        *,
        -- The edge before a start is the first second of the stop, unless the stretch begins here.
        not was_moving
        and coalesce(clock - lag(clock) over in_stretch > {{ setting('max_stop_seconds') }}, true)
            as starts_movement
    from edges
    where is_moving or was_moving
    window in_stretch as (partition by device_number, stretch order by clock)
),

numbered as (
    select
        *,
        count_if(starts_movement) over (partition by device_number order by clock) as movement
    from stops
)

select
    device_number,
    min(clock) as first_clock,
    cast(max(if(is_moving, clock, clock - 1)) - first_clock + 1 as integer) as seconds
from numbered
group by device_number, movement
