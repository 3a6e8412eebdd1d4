with rules as (
    {{ funnel(
        ref('triangles_screened'),
        'excluded_by',
        [
            'link_ratio_row', 'total_row', 'prior_row', 'other_measure', 'no_amount',
            'zero_after_last_valuation', 'valued_before_origin', 'total_beside_its_lines',
            'premium_without_losses', 'given_by_schedule_p'
        ]
    ) }}
)

select
    'core' as analysis,
    'triangles' as input,
    'core.triangles' as sample,
    *
from rules
where exists (select 1 from {{ ref('input_triangles') }})
