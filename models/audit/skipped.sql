with skips as (
    {{ union_models(skips_models()) }}
),

idle as (
    select * from {{ ref('idle_analyses') }}
)

select
    analysis,
    subject,
    scope,
    scope_id,
    reason
from skips
where analysis not in (select idle.analysis from idle)
union all
select
    analysis,
    'analysis' as subject,
    'input' as scope,
    input as scope_id,
    format('The {} input is absent or has no usable row.', input) as reason
from idle
where not has_seed
order by analysis, scope, scope_id, subject, reason
