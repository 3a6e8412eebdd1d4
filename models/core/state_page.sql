select
    page.company_code,
    companies.company_name,
    companies.group_code,
    companies.insurer_id,
    page.year,
    page.state,
    page.statement_line,
    page.line,
    page.direct_premiums_written,
    page.direct_losses_incurred
from {{ ref('state_page_screened') }} as page
inner join {{ ref('company_insurers') }} as companies using (company_code, year)
where page.excluded_by is null
order by page.company_code, page.year, page.state, page.statement_line
