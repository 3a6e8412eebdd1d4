with insurers as (
    select
        company_code,
        year,
        -- A group's own row may leave its group blank, and carry the group's code as its own.
        coalesce(group_code, regexp_replace(company_code, '^G0*', '')) as family,
        regexp_replace(company_code, '^G0*', '') = family as has_group_code,
        coalesce(
            regexp_matches(company_name, '(?i)\(SNL P&C Group\)|\b(combined|consolidated)\)?$'),
            false
        ) as has_group_name
    from {{ ref('company_insurers') }}
    where not {{ is_total_of_companies() }}
    qualify count(*) over (partition by family, year) > 1
),

amounts as (
    select
        'state_page' as input,
        company_code,
        year,
        state,
        line,
        direct_premiums_written as amount
    from {{ ref('input_state_page') }}
    where status = 'kept'

    union all by name

    select
        'financials' as input,
        company_code,
        year,
        admitted_assets as amount
    from {{ ref('input_financials') }}
    where status = 'kept'
),

cells as (
    select
        amounts.*,
        insurers.family,
        sum(amounts.amount) over same_cell - amounts.amount as of_others
    from amounts
    inner join insurers using (company_code, year)
    where amounts.amount <> 0
    window same_cell as (
        partition by amounts.input, insurers.family, amounts.year, amounts.state, amounts.line
    )
),

companies as (
    select
        input,
        company_code,
        year,
        family,
        count(*) as cells,
        sum(abs(amount)) as size,
        sum(abs(amount - of_others)) / size as mismatch,
        count(*) over (partition by input, family, year) - 1 as other_members
    from cells
    group by input, company_code, year, family
)

-- Some lead companies lend the group their code, so a code needs the amounts to agree. Amounts
-- alone need several cells of direct business, which pooling cannot make equal.
select
    companies.company_code,
    companies.year,
    companies.family
from companies
inner join insurers using (company_code, year)
where
    insurers.has_group_name
    or (insurers.has_group_code and companies.mismatch <= 0.01)
    or (companies.cells >= 3 and companies.other_members >= 2 and companies.mismatch <= 0.001)
-- A member that is nearly all of its group also looks like the sum of the other rows.
qualify row_number() over (
    partition by companies.family, companies.year
    order by
        insurers.has_group_name desc,
        insurers.has_group_code desc,
        companies.size desc,
        companies.company_code asc
) = 1
