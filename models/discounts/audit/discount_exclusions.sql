with rules as (
    {{ funnel(
        ref('inar_rows'),
        'excluded_by',
        ['too_many_claims_in_a_year', 'base_frequency_missing_or_not_positive']
    ) }}
)

select
    'discounts' as analysis,
    'policy_years' as input,
    'discounts.inar_fit' as sample,
    *
from rules
