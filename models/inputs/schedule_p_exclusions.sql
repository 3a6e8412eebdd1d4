with rules as (
    {{ funnel(
        ref('schedule_p_screened'),
        'excluded_by',
        ['reported_before_accident_year', 'total_beside_its_lines', 'prior_row']
    ) }}
)

select
    'core' as analysis,
    'schedule_p' as input,
    'core.schedule_p' as sample,
    *
from rules
where rule <> 'prior_row' or rows_excluded > 0
