with sums as (
    select
        insurer_id,
        year,
        cast(count(*) as integer) as companies,
        {{ complete_sum('admitted_assets') }} as admitted_assets,
        {{ complete_sum('surplus') }} as surplus,
        {{ complete_sum('net_income') }} as net_income
    from {{ ref('financials') }}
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
        when sheets.companies is null then 'financials_missing'
        when sheets.admitted_assets is null then 'assets_missing'
        when sheets.admitted_assets <= 0 then 'assets_not_positive'
    end as excluded_by
from ratios
left join sheets using (insurer_id, year)
