with rules as (
    {{ funnel(
        ref('policies_screened'), 'excluded_by', ['term_not_positive', 'cancelled_from_start']
    ) }}
)

select
    'core' as analysis,
    'policies' as input,
    'terms of core.policy_years' as sample,
    *
from rules
