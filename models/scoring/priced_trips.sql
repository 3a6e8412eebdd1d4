with running as (
    select
        parts.trip_number,
        sum(parts.seconds) as seconds,
        sum(parts.seconds * rates.rate_per_million_seconds) / 1e6 as accidents
    from {{ ref('running_trips') }} as parts
    inner join {{ ref('running_class_rates') }} as rates
        on parts.state_class = rates.class and rates.clustering = 'state'
    group by parts.trip_number
),

losses as (
    select
        times.trip_number,
        sum(times.seconds * rates.loss_per_hour) / 3600 as expected_loss
    from {{ ref('trip_class_seconds') }} as times
    inner join {{ ref('loss_hmm_class_rates') }} as rates using (risk_class)
    group by times.trip_number
)

select
    trips.trip_id,
    trips.device_id,
    trips.started_at,
    trips.seconds,
    trips.miles,
    trips.hard_brakes,
    trips.big_turns,
    trips.interpolated_seconds,
    coalesce(unseen.seconds, 0) as unseen_seconds,
    classes.state_class,
    classes.behavior_class,
    rates.rate_per_million_seconds,
    trips.seconds * rates.rate_per_million_seconds / 1e6 as expected_accidents,
    running.seconds as running_seconds,
    running.accidents as running_expected_accidents,
    losses.expected_loss,
    (select bool_or(chosen.is_simulated) from {{ ref('class_selection') }} as chosen)
        as is_simulated
from {{ ref('trip_totals') }} as trips
inner join {{ ref('scoring_windows') }} as windows on trips.device_id = windows.device_id
inner join {{ ref('leg_classes') }} as classes on trips.trip_number = classes.trip_number
left join {{ ref('class_rates') }} as rates on classes.state_class = rates.state_class
left join {{ ref('unseen_seconds') }} as unseen on trips.trip_number = unseen.trip_number
left join running on trips.trip_number = running.trip_number
left join losses on trips.trip_number = losses.trip_number
-- The readings around a window only show where its trips begin and end.
where trips.started_at between windows.first_at and windows.last_at
order by trips.trip_number
