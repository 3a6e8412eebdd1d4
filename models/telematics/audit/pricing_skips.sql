with fleet as (
    select
        sum(accidents) as accidents,
        count(*) filter (accidents > 0) as devices_with_accidents
    from {{ ref('device_folds') }}
    having count(*) > 0
),

tried as (
    select
        clustering,
        max(classes) as most
    from {{ ref('class_trials') }}
    group by clustering
)

select
    'accident_rates' as subject,
    'input' as scope,
    'accidents' as scope_id,
    case
        when {{ is_simulated() }} then 'The simulation drew no accident. Raise simulated_copies.'
        when exists (
            select 1 from {{ ref('device_accidents') }} as devices
            where devices.date_only_accidents > 0
        ) then 'No accident has a time in a trip. Those with only a date count in device_accidents.'
        when exists (select 1 from {{ files_of('accidents') }}) then 'No accident falls in a trip.'
        else 'The accidents input is absent, and simulated_copies is zero.'
    end as reason
from fleet
where accidents = 0

union all

select
    'cross_validation' as subject,
    'input' as scope,
    'accidents' as scope_id,
    'It takes two devices with accidents. Nothing is scored, and the fewest classes are used.'
        as reason
from fleet
where devices_with_accidents < 2

union all

select
    'running_classes' as subject,
    'input' as scope,
    'accidents' as scope_id,
    'Scoring them takes real accidents after min_trip_seconds, in two folds.' as reason
from fleet
where not exists (select 1 from {{ ref('running_class_scores') }})

union all

select
    'classes' as subject,
    'clustering' as scope,
    clustering as scope_id,
    format('Too few trips differ to try more than {}.', most) as reason
from tried
where most < {{ setting('max_trip_classes') }}

union all

select
    term as subject,
    'frequency_model' as scope,
    cast(model as varchar) as scope_id,
    reason
from {{ ref('frequency_terms') }}
where held_out_fold = 0 and reason is not null
