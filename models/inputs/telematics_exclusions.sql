with rules as (
    {{ funnel(
        ref('telematics_screened'),
        'excluded_by',
        ['speed_missing', 'speed_negative', 'speed_above_limit']
    ) }}
)

select
    'core' as analysis,
    'telematics' as input,
    'telematics.trips' as sample,
    *
from rules
