{{ config(materialized='lossmart_sharded') }}

with starts as (
    select
        trip_number,
        1 as leg,
        0 as first_second,
        0 as first_counted_second
    from {{ ref('trip_spans') }}

    union all

    select
        trip_number,
        leg + 1 as leg,
        last_kept + 1 as first_second,
        last_left_out + 1 as first_counted_second
    from {{ ref('crash_windows') }}
)

select
    starts.*,
    trips.trip_id,
    coalesce(crashes.last_kept, trips.seconds - 1) as last_second,
    last_second - starts.first_second + 1 as seconds,
    coalesce(crashes.accidents, 0) as accidents
from starts
inner join {{ ref('trip_spans') }} as trips on starts.trip_number = trips.trip_number
left join {{ ref('crash_windows') }} as crashes
    on starts.trip_number = crashes.trip_number and starts.leg = crashes.leg
where starts.first_second < trips.seconds
order by starts.trip_number, starts.leg
