with rules as (
    {{ funnel(
        ref('net_premiums_screened'),
        'excluded_by',
        [
            'total_of_companies', 'group_beside_its_members', 'write_in_detail',
            'sum_beside_its_parts'
        ]
    ) }}
)

select
    'core' as analysis,
    'net_premiums' as input,
    'core.net_premiums' as sample,
    *
from rules
