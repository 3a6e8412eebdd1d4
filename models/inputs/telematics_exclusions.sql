with rules as (
    {{ funnel(
        ref('reading_counts'),
        'excluded_by',
        ['speed_missing', 'speed_negative', 'speed_above_limit'],
        weight='readings'
    ) }}
)

select
    'core' as analysis,
    'telematics' as input,
    'telematics.trips' as sample,
    *
from rules
