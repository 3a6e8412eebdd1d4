with rules as (
    {{ funnel(
        ref('policy_years_screened'),
        'excluded_by',
        [
            'total_of_policies', 'claim_count_missing', 'exposure_missing',
            'claim_without_exposure', 'exposure_not_positive'
        ]
    ) }}
)

select
    'core' as analysis,
    'policy_years' as input,
    'core.policy_years' as sample,
    *
from rules
