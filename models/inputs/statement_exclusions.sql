with page_rules as (
    {{ funnel(
        ref('state_page_screened'),
        'excluded_by',
        [
            'total_of_companies', 'group_beside_its_members', 'write_in_detail',
            'total_of_states', 'total_of_lines', 'rollup_of_lines',
            'territory', 'foreign', 'line_in_no_group', 'parent_beside_its_children'
        ]
    ) }}
),

balance_sheet_rules as (
    {{ funnel(
        ref('financials_screened'),
        'excluded_by',
        ['total_of_companies', 'group_beside_its_members']
    ) }}
)

select
    'core' as analysis,
    'state_page' as input,
    'core.state_page' as sample,
    *
from page_rules

union all

select
    'core' as analysis,
    'financials' as input,
    'core.financials' as sample,
    *
from balance_sheet_rules
