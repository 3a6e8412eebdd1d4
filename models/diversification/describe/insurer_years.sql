with sums as (
    select
        insurer_id,
        year,
        cast(count(*) as integer) as companies,
        -- A sum that lacks a member's amount would not match the others.
        {% for amount in ['admitted_assets', 'surplus', 'net_income'] %}
            case when count({{ amount }}) = count(*) then {{ net_sum(amount) }} end as {{ amount }}
            {{- ',' if not loop.last }}
        {% endfor %}
    from {{ ref('financials') }}
    group by insurer_id, year
),

returns as (
    select
        *,
        case when admitted_assets > 0 then net_income / admitted_assets end as roa
    from sums
),

sheets as (
    select
        *,
        {{ earlier_deviation('roa') }} as sdroa
    from returns
),

ratios as (
    select
        *,
        {{ earlier_deviation('diversification_ratio') }} as ratio_std_dev
    from {{ ref('insurer_diversification') }}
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
