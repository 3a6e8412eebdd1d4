with rules as (
    {{ funnel(
        ref('device_periods_screened'),
        'excluded_by',
        [
            'total_of_devices', 'claim_count_missing', 'miles_missing', 'claim_without_miles',
            'miles_not_positive'
        ]
    ) }}
)

select
    'core' as analysis,
    'device_periods' as input,
    'core.device_periods' as sample,
    *
from rules
