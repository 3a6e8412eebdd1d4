with measures as (
    select
        company_code,
        {% for measure in risk_columns().split(', ') + [
            'long_tail_share', 'log_assets', 'log_age', 'hhi_state', 'hhi_line', 'cash_ratio'
        ] %}
            any_value(value) filter (measure = '{{ measure }}') as {{ measure }},
        {% endfor %}
        year
    from {{ ref('panel_measures') }}
    group by company_code, year
)

select
    panel.company_code,
    panel.year,
    panel.domicile_state,
    measures.* exclude (company_code, year),
    panel.is_mutual,
    panel.is_affiliated,
    panel.adoption_year,
    panel.law,
    panel.law_minus_2,
    panel.law_minus_1,
    panel.law_0,
    panel.law_1,
    panel.law_2_plus,
    panel.cohort,
    panel.excluded_by is null as is_in_group_time
from {{ ref('panel_rows') }} as panel
inner join measures using (company_code, year)
order by panel.company_code, panel.year
