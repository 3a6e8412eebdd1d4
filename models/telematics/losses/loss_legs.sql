{{ config(materialized='lossmart_sharded') }}

-- A position counts the seconds of its own shard.
with trips as (
    select
        trip_number,
        device_number,
        sum(seconds) over (order by trip_number) - seconds as first_position
    from {{ ref('trip_spans') }}
),

-- A second holds one loss, so the known amounts in one add up. A cost of nothing is no loss.
losses as (
    select
        crashes.trip_number,
        crashes.leg,
        coalesce({{ net_sum('accidents.loss_amount') }}, cast('nan' as double)) as loss
    from {{ ref('matched_accidents') }} as accidents
    inner join {{ ref('crash_windows') }} as crashes
        on
            accidents.trip_number = crashes.trip_number
            and accidents.second between crashes.last_kept and crashes.last_left_out
    where coalesce(accidents.loss_amount > 0, true)
    group by crashes.trip_number, crashes.leg
)

select
    trips.device_number,
    folds.fold,
    cast(trips.first_position + legs.first_counted_second as bigint) as first_position,
    legs.last_second - legs.first_counted_second + 1 as seconds,
    coalesce(losses.loss, 0) as loss
from {{ ref('sequences') }} as legs
inner join trips using (trip_number)
inner join {{ ref('device_folds') }} as folds using (device_number)
left join losses using (trip_number, leg)
where
    legs.last_second >= legs.first_counted_second
    and exists (
        select 1 from losses as known
        where isfinite(known.loss)
    )
order by first_position
