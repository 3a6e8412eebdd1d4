select
    scope,
    scope_id,
    unnest(fit)
from {{ ref('reserve_regressions') }}
where fit is not null
