with skips as (
    {{ union_built([
        'reserve_skips', 'telematics_skips', 'diversification_skips', 'law_skips', 'discount_skips'
    ]) }}
)

select
    analysis,
    subject,
    scope,
    scope_id,
    reason
from skips
order by analysis, scope, scope_id, subject, reason
