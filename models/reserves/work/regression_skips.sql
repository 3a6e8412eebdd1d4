with estimates as (
    select * from {{ ref('reserve_regressions') }}
)

select
    'regression' as subject,
    scope,
    scope_id,
    skip_reason as reason
from {{ ref('regression_scopes') }}
where skip_reason is not null

union all

select
    'revisions' as subject,
    'insurer' as scope,
    insurer_id as scope_id,
    format(
        '{} has a gap in {} (cells missing: {}). No revision is taken across it.',
        line, report_years, cells
    ) as reason
from {{ ref('reserve_gaps') }}

union all

select
    specification as subject,
    scope,
    scope_id,
    unnest(if(failure is null, struct_extract(fit, 'omissions'), [failure])) as reason
from estimates

union all

select
    'variance_curve' as subject,
    scope,
    scope_id,
    variance_failure as reason
from estimates
where variance_failure is not null
