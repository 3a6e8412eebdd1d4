with kept as (
    select
        companies.*,
        laws.adoption_year,
        companies.year - laws.adoption_year as years_since_adoption,
        companies.common_stock + companies.preferred_stock + companies.real_estate as risky_assets,
        case when companies.invested_assets > 0 then companies.invested_assets end as invested,
        case when companies.total_assets > 0 then companies.total_assets end as all_assets,
        -- A law that comes after the panel's end leaves its state untreated throughout.
        case when laws.adoption_year <= max(companies.year) over () then laws.adoption_year end
            as cohort
    from {{ ref('company_years') }} as companies
    left join {{ ref('law_adoptions') }} as laws on companies.domicile_state = laws.state
    where companies.excluded_by is null
)

select
    company_code,
    year,
    domicile_state,
    leverage_risk,
    1 - surplus / all_assets as leverage_risk_total,
    risky_assets / invested as asset_risk,
    (risky_assets + mortgage_loans) / invested as asset_risk_with_mortgages,
    underwriting_risk,
    long_tail_share,
    ln(coalesce(all_assets, admitted_assets)) as log_assets,
    ln(if(year - year_founded < 1, 1, year - year_founded)) as log_age,
    hhi_state,
    hhi_line,
    cash_and_short_term / invested as cash_ratio,
    organization_form,
    list_contains(
        list_transform({{ setting('mutual_forms') }}, lambda form: lower(form)), organization_form
    ) as is_mutual,
    case when count(group_code) over () > 0 then group_code is not null end as is_affiliated,
    adoption_year,
    {% for term, test in (
        ('law', '>= 0'), ('law_minus_2', '= -2'), ('law_minus_1', '= -1'), ('law_0', '= 0'),
        ('law_1', '= 1'), ('law_2_plus', '>= 2')
    ) %}
        cast(coalesce(years_since_adoption {{ test }}, false) as integer) as {{ term }},
    {% endfor %}
    cohort,
    case
        when arg_min(coalesce(years_since_adoption >= 0, false), year) over company
            then 'treated_when_first_seen'
        when count(distinct coalesce(cohort, 0)) over company > 1 then 'move_changes_cohort'
    end as excluded_by
from kept
window company as (partition by company_code)
