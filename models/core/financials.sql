select
    sheets.company_code,
    companies.company_name,
    companies.group_code,
    companies.insurer_id,
    sheets.year,
    sheets.domicile_state,
    lower(sheets.organization_form) as organization_form,
    sheets.year_founded,
    sheets.admitted_assets,
    sheets.surplus,
    sheets.total_assets,
    sheets.net_income,
    sheets.invested_assets,
    sheets.common_stock,
    sheets.preferred_stock,
    sheets.real_estate,
    sheets.mortgage_loans,
    sheets.cash_and_short_term
from {{ ref('financials_screened') }} as sheets
inner join {{ ref('company_insurers') }} as companies using (company_code, year)
where sheets.excluded_by is null
order by sheets.company_code, sheets.year
