{% set amount_rules = [
    'premium_missing', 'premium_too_small', 'losses_missing', 'losses_negative'
] %}

with page_rows as (
    select * from {{ ref('offered_parts') }}
    where market = 'state_page'
),

schedule_rows as (
    select * from {{ ref('offered_parts') }}
    where market = 'schedule_p'
),

risk_rows as (
    select case when is_outlier then 'outlier' end as excluded_by
    from {{ ref('loss_ratios') }}
),

{% set funnels = [
    ('state_page', 'loss_ratios', 'page_rows', amount_rules),
    ('state_page', 'state_line_risk', 'risk_rows', ['outlier']),
    ('schedule_p', 'schedule_p_diversification', 'schedule_rows', ['total_of_lines'] + amount_rules),
    ('financials', 'performance_panel', ref('insurer_years'), [
        'ratio_missing', 'financials_missing', 'financials_of_a_member_missing',
        'assets_missing', 'assets_not_positive'
    ]),
] %}

rules as (
    {% for input, sample, rows, rules in funnels %}
        select
            '{{ input }}' as input,
            'diversification.{{ sample }}' as sample,
            *
        from ({{ funnel(rows, 'excluded_by', rules) }})
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    'diversification' as analysis,
    *
from rules
