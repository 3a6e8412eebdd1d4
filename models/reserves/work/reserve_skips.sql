with hindsight as (
    select * from {{ ref('reserve_hindsight') }}
),

passed_over as (
    select
        insurer_id,
        line,
        input,
        chosen_input
    from {{ ref('offered_triangles') }}
    where input <> chosen_input
    union
    select
        insurer_id,
        line,
        'triangles' as input,
        'schedule_p' as chosen_input
    from {{ ref('triangles_screened') }}
    where excluded_by = 'given_by_schedule_p'
),

skips as (
    select
        'analysis' as subject,
        'input' as scope,
        input as scope_id,
        format('The {} input is absent or has no usable row.', input) as reason
    from unnest({{ analysis_needs()['reserves'] }}) as needs (input)
    where not exists (select 1 from {{ ref('triangles') }})

    union all

    select
        'triangle' as subject,
        'insurer' as scope,
        insurer_id as scope_id,
        format(
            '{} is in both {} and {}. It is taken from {} alone.',
            line, chosen_input, input, chosen_input
        ) as reason
    from passed_over

    union all

    select
        'bias' as subject,
        'insurer' as scope,
        insurer_id as scope_id,
        format('{} is not tested for bias, which needs {}.', line, lack) as reason
    from {{ ref('bias_books') }}
    where lack is not null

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
