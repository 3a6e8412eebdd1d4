with weights as (
    select
        outcome,
        unnest(bacon_weights, recursive := true)
    from {{ ref('law_robustness') }}
)

select
    outcome,
    cast(cohort as integer) as cohort,
    control_group,
    comparison,
    weight,
    estimate
from weights
order by outcome, cohort, control_group
