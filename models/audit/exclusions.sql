with exclusions as (
    {{ union_models(exclusions_models()) }}
)

select
    analysis,
    input,
    sample,
    cast(step as integer) as step,
    rule,
    rows_excluded,
    cast(rows_remaining as bigint) as rows_remaining
from exclusions
anti join {{ ref('idle_analyses') }} using (analysis)
order by analysis, sample, step
