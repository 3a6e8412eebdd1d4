with writers as (
    select distinct
        insurer_id,
        year,
        company_code
    from {{ ref('state_page') }}
    where direct_premiums_written <> 0
),

-- A member without a balance sheet makes its group's sums NULL. They would not match the book.
members as (
    select
        insurer_id,
        year,
        sheets.admitted_assets,
        sheets.surplus,
        sheets.net_income,
        sheets.year as year_of_sheet
    from {{ ref('financials') }} as sheets
    full join writers using (insurer_id, year, company_code)
),

sums as (
    select
        insurer_id,
        year,
        cast(count(*) as integer) as companies,
        count(year_of_sheet) as balance_sheets,
        {{ complete_sum('admitted_assets') }} as admitted_assets,
        {{ complete_sum('surplus') }} as surplus,
        {{ complete_sum('net_income') }} as net_income
    from members
    group by insurer_id, year
),

returns as (
    select
        *,
        {{ setting('roa_window_years') }} as window_years,
        case when admitted_assets > 0 then net_income / admitted_assets end as roa
    from sums
),

sheets as (
    select
        * exclude (window_years),
        {{ earlier_deviation('roa') }} as sdroa
    from returns
),

given_ratios as (
    select
        *,
        {{ setting('roa_window_years') }} as window_years
    from {{ ref('insurer_diversification') }}
),

ratios as (
    select
        * exclude (window_years),
        {{ earlier_deviation('diversification_ratio') }} as ratio_std_dev
    from given_ratios
)

select
    ratios.*,
    sheets.* exclude (insurer_id, year),
    case
        when ratios.diversification_ratio is null then 'ratio_missing'
        when coalesce(sheets.balance_sheets, 0) = 0 then 'financials_missing'
        when sheets.balance_sheets < sheets.companies then 'financials_of_a_member_missing'
        when sheets.admitted_assets is null then 'assets_missing'
        when sheets.admitted_assets <= 0 then 'assets_not_positive'
    end as excluded_by
from ratios
left join sheets using (insurer_id, year)
