with revisions as (
    {{ funnel(
        ref('reserve_cells'),
        'revision_excluded_by',
        ['lag_out_of_range', 'loss_missing', 'year_before_missing', 'premium_not_positive']
    ) }}
),

hindsight as (
    {{ funnel(
        ref('reserve_cells'),
        'hindsight_excluded_by',
        ['lag_out_of_range', 'loss_missing', 'outcome_unknown', 'premium_not_positive']
    ) }}
),

main_input as (
    select max(input) as input from {{ ref('bias_books') }}
    where not exists (select 1 from {{ ref('schedule_p') }})
),

rules as (
    select
        'reserves.reserve_revisions' as sample,
        *
    from revisions
    union all
    select
        'reserves.reserve_hindsight' as sample,
        *
    from hindsight
)

select
    'reserves' as analysis,
    -- The samples pool all yearly triangles. They are counted under the first input that has any.
    coalesce((select main_input.input from main_input), 'schedule_p') as input,
    *
from rules
