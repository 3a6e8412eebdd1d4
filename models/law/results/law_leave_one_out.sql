with omissions as (
    select
        outcome,
        unnest(omissions, recursive := true)
    from {{ ref('law_robustness') }}
)

select
    outcome,
    left_out_state,
    is_adopter,
    {{ effect_columns() }},
    regression_estimate
from omissions
order by outcome, left_out_state
