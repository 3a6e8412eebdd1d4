with sensors as (
    select * from {{ ref('device_sensors') }}
),

tripless as (
    select
        screened.device_id,
        bool_or(screened.excluded_by is null) as has_speeds
    from {{ ref('reading_counts') }} as screened
    anti join sensors using (device_id)
    group by screened.device_id
),

no_trip as (
    select format('No trip lasts {} seconds.', {{ setting('min_trip_seconds') }}) as reason
)

select
    'analysis' as subject,
    'input' as scope,
    'telematics' as scope_id,
    if(
        exists (select 1 from {{ ref('devices') }}),
        reason,
        'The telematics input is absent or has no usable row.'
    ) as reason
from no_trip
where not exists (select 1 from sensors)

union all

select
    'trips' as subject,
    'device' as scope,
    tripless.device_id as scope_id,
    if(tripless.has_speeds, no_trip.reason, 'No reading has a usable speed.') as reason
from tripless
cross join no_trip

union all

select
    'big_turn' as subject,
    if(bool_or(has_angles) over (), 'device', 'input') as scope,
    if(scope = 'device', device_id, 'telematics') as scope_id,
    'No two seconds in a row have a speed and either three axes of acceleration or a heading.'
        as reason
from sensors
qualify not has_angles and (scope = 'device' or row_number() over () = 1)

union all

select
    'accident' as subject,
    'device' as scope,
    device_id as scope_id,
    format('The accident at {} matches no trip: {}.', occurred_at, replace(excluded_by, '_', ' '))
        as reason
from {{ ref('matched_accidents') }}
where excluded_by <> 'date_only'

union all

select
    'accident_dates' as subject,
    'input' as scope,
    'accidents' as scope_id,
    format(
        'Accidents with only a date: {:,} of the {:,} that count for a device (see '
        || 'telematics.device_accidents). The fitted rates leave them out, and so are too low.',
        sum(date_only_accidents),
        sum(accidents)
    ) as reason
from {{ ref('device_accidents') }}
having sum(date_only_accidents) > 0

union all

select
    'accident_times' as subject,
    'input' as scope,
    'accidents' as scope_id,
    'Every accident is timed to a whole minute, so its crash may count as driving. Add 30 to '
    || 'accident_lookback_seconds and accident_grace_seconds, and 60 to accident_aftermath_seconds.'
        as reason
from {{ ref('accidents') }}
where not is_date_only
having
    count(*) >= 3
    and bool_and(occurred_at = date_trunc('minute', occurred_at))
    and {{ setting('accident_aftermath_seconds') }} < 60

union all

select
    'convergence' as subject,
    'states' as scope,
    cast(states as varchar) as scope_id,
    format('EM stopped at its limit of {} iterations.', iterations) as reason
from {{ ref('hmm_fits') }}
where not is_converged
