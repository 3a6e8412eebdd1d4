with panel_rules as (
    {{ funnel(
        ref('company_years'),
        'excluded_by',
        [
            'outside_the_years', 'domicile_missing', 'net_premiums_missing',
            'net_premiums_not_positive', 'surplus_or_assets_missing', 'surplus_not_positive',
            'assets_too_small', 'leverage_outside_0_to_1'
        ]
    ) }}
),

cohort_rules as (
    {{ funnel(
        ref('panel_rows'), 'excluded_by', ['treated_when_first_seen', 'move_changes_cohort']
    ) }}
)

select
    'law' as analysis,
    'financials' as input,
    'law.law_panel' as sample,
    *
from panel_rules

union all

select
    'law' as analysis,
    'financials' as input,
    'law.law_group_time' as sample,
    *
from cohort_rules
