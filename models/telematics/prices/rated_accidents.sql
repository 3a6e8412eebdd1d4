with trips as (
    select * from {{ ref('sampled_trips') }}
),

first_days as (
    select
        device_id,
        date_trunc('day', min(started_at)) as first_day
    from trips
    group by device_id
)

-- An accident in no trip still cost money. It goes with the first trip of its day or after, which
-- is rated on driving from before that day. Outside the days of the readings it has no miles.
select
    coalesce(accidents.trip_number, trips.trip_number) as rated_trip_number,
    accidents.loss_amount
from {{ ref('matched_accidents') }} as accidents
inner join first_days on accidents.device_id = first_days.device_id
asof left join trips
    on
        accidents.device_id = trips.device_id
        and date_trunc('day', accidents.occurred_at) <= trips.started_at
where accidents.occurred_at >= first_days.first_day and rated_trip_number is not null
