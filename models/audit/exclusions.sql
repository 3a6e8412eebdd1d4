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
where analysis not in (select idle.analysis from {{ ref('idle_analyses') }} as idle)
order by analysis, sample, step
