with given as (
    select
        company_code,
        year,
        group_code as page_group,
        company_name,
        group_name
    from {{ ref('input_state_page') }}
    where status <> 'rejected'

    union all by name

    select
        company_code,
        year,
        group_code as balance_sheet_group
    from {{ ref('input_financials') }}
    where status <> 'rejected'
),

-- One answer serves both inputs, or a book would meet another insurer's balance sheet.
companies as (
    select
        company_code,
        year,
        max(company_name) as company_name,
        coalesce(max(page_group), max(balance_sheet_group)) as given_group,
        max(group_name) as group_name
    from given
    group by company_code, year
),

-- Taken for a group, a placeholder would merge all unaffiliated companies into one insurer.
grouped as (
    select
        *,
        case
            when not regexp_full_match(
                lower(given_group),
                '[\W_0]*|-\d+|(un|non|not)\W?affiliated|no\W?(group)?|not applicable|n\.a\.?'
                || '|stand\W?alone|independent|single|unknown|missing|false'
            ) then given_group
        end as group_code
    from companies
),

assigned as (
    select
        *,
        coalesce('G' || group_code, 'C' || company_code) as insurer_id,
        if(group_code is null, company_name, group_name) as given_name
    from grouped
)

select
    company_code,
    year,
    group_code,
    insurer_id,
    -- Insurers change their names. One name each keeps a GROUP BY from splitting them.
    arg_max(company_name, year) over (partition by company_code) as company_name,
    arg_max(given_name, (year, given_name)) over (partition by insurer_id) as insurer_name
from assigned
