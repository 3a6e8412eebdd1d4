with hindsight as (
    select * from {{ ref('reserve_hindsight') }}
),

skips as (
    select
        'analysis' as subject,
        'input' as scope,
        'schedule_p' as scope_id,
        'The schedule_p input is absent or has no usable row.' as reason
    where not exists (select 1 from {{ ref('reserve_scopes') }})

    union all

    select
        'hindsight' as subject,
        scope,
        scope_id,
        format(
            'No reserve with a positive premium is followed to lag {}.',
            {{ setting('outcome_lag') }}
        ) as reason
    from {{ ref('reserve_scopes') }}
    anti join hindsight using (scope, scope_id)
    -- If all of the data is too young, one row says so.
    where scope = 'industry' or exists (select 1 from {{ ref('reserve_hindsight') }})

    union all

    select * from {{ ref('regression_skips') }}

    union all

    select * from {{ ref('benchmark_skips') }}

    union all

    select * from {{ ref('estimate_skips') }}
)

select
    'reserves' as analysis,
    *
from skips
