with group_times as (
    select * from {{ ref('law_group_times') }}
),

checks as (
    select
        outcome,
        unnest(skips, recursive := true)
    from {{ ref('law_robustness') }}
)

select
    'law_effects' as subject,
    'regression' as scope,
    outcome || ', ' || specification as scope_id,
    unnest(reasons) as reason
from {{ ref('law_regressions') }}

union all

select
    'law_group_time' as subject,
    'sample' as scope,
    outcome || ', ' || sample as scope_id,
    unnest(reasons) as reason
from group_times

union all

select
    'law_sensitivity' as subject,
    'sample' as scope,
    outcome || ', ' || sample as scope_id,
    unnest(sensitivity_reasons) as reason
from group_times

union all

select
    'law_detectable_effects' as subject,
    'sample' as scope,
    outcome || ', ' || sample as scope_id,
    'The simple average is missing or has no error.' as reason
from group_times
where detectable is null

union all

select
    subject,
    'outcome' as scope,
    outcome as scope_id,
    reason
from checks
