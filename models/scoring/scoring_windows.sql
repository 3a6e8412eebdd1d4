-- Where each device's trips must be cut anew. A reading can join a movement across a gap and a
-- stop, and that movement may have been too short to be stored.
with settings as (
    select to_seconds(max_gap_seconds + max_stop_seconds + min_trip_seconds + 2) as reach
    from {{ ref('settings') }}
),

zones as (
    select
        changes.device_id,
        settings.reach,
        min(changes.first_at) - settings.reach as first_at,
        max(changes.last_at) + settings.reach as last_at
    from {{ source('lossmart_scoring', 'changed_spans') }} as changes
    cross join settings
    group by changes.device_id, settings.reach
)

select
    zones.device_id,
    zones.reach,
    least(zones.first_at, min(trips.started_at)) as first_at,
    greatest(zones.last_at, max(trips.started_at + to_seconds(trips.seconds))) as last_at
from zones
left join {{ source('lossmart_scores', 'scored_trips') }} as trips
    on
        zones.device_id = trips.device_id
        and zones.last_at >= trips.started_at
        and zones.first_at <= trips.started_at + to_seconds(trips.seconds)
group by zones.device_id, zones.reach, zones.first_at, zones.last_at
