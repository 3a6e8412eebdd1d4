with second_counts as (
    select unnest([
        (select coalesce(sum(seconds), 0) from {{ ref('filled_counts') }}),
        (select coalesce(sum(seconds), 0) from {{ ref('movements') }}),
        (select coalesce(sum(seconds), 0) from {{ ref('trip_spans') }}),
        (select coalesce(sum(seconds), 0) from {{ ref('driven_states') }})
    ]) as remaining,
    unnest([0, 1, 2, 3]) as step
),

seconds as (
    select
        step,
        ['stopped_outside_any_trip', 'trip_too_short', 'near_an_accident'][step] as rule,
        cast(lag(remaining) over (order by step) - remaining as bigint) as rows_excluded,
        remaining as rows_remaining
    from second_counts
    qualify step > 0
),

accidents as (
    {{ funnel(
        ref('matched_accidents'),
        'excluded_by',
        ['device_without_readings', 'outside_any_trip', 'trip_too_short', 'date_only']
    ) }}
)

select
    'telematics' as analysis,
    'telematics' as input,
    'telematics.trip_states' as sample,
    *
from seconds
union all by name
select
    'telematics' as analysis,
    'accidents' as input,
    'telematics.frequency_sample' as sample,
    *
from accidents
