-- A crash is itself a hard brake. The seconds around it must not predict it, nor describe a driver.
with windows as (
    select
        trip_number,
        second,
        count(*) as accidents,
        greatest(second - {{ setting('accident_lookback_seconds') }}, 0) as last_kept,
        second + {{ setting('accident_aftermath_seconds') }} as last_left_out
    from {{ ref('matched_accidents') }}
    where excluded_by is null
    group by trip_number, second
),

-- Where windows overlap, the accidents share the last second before the first of them.
marked as (
    select
        *,
        coalesce(last_kept > lag(last_left_out) over in_trip, true) as is_apart
    from windows
    window in_trip as (partition by trip_number order by second)
),

numbered as (
    select
        *,
        count_if(is_apart) over (partition by trip_number order by second) as leg
    from marked
)

select
    trip_number,
    cast(leg as integer) as leg,
    cast(sum(accidents) as integer) as accidents,
    cast(min(last_kept) as integer) as last_kept,
    max(last_left_out) as last_left_out
from numbered
group by trip_number, leg
