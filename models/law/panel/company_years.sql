with measured as (
    select
        sheets.*,
        lines.* exclude (company_code, year),
        states.hhi_state,
        1 - sheets.surplus / nullif(sheets.admitted_assets, 0) as leverage_risk
    from {{ ref('financials') }} as sheets
    left join {{ ref('line_mixes') }} as lines using (company_code, year)
    left join {{ ref('state_mixes') }} as states using (company_code, year)
)

select
    *,
    case
        when year < {{ setting('first_panel_year') }} or year > {{ setting('last_panel_year') }}
            then 'outside_the_years'
        when domicile_state is null then 'domicile_missing'
        when net_premiums_written is null and exists (select 1 from {{ ref('net_premiums') }})
            then 'net_premiums_missing'
        when net_premiums_written <= 0 then 'net_premiums_not_positive'
        when surplus is null or admitted_assets is null then 'surplus_or_assets_missing'
        when surplus <= 0 then 'surplus_not_positive'
        when admitted_assets <= {{ setting('min_admitted_assets') }} then 'assets_too_small'
        when leverage_risk not between 0 and 1 then 'leverage_outside_0_to_1'
    end as excluded_by
from measured
