with valuations as (
    select * from {{ ref('valuations') }}
    where not is_backtest
),

fits as (
    select * from {{ ref('recommended_fits') }}
    where starts_with(basis, 'paid')
),

shares as (
    select
        valuation_id,
        origins.origin_date,
        origins.unpaid,
        years.future_year,
        coalesce(fits.pattern[origins.age_months + 12 * years.future_year], 1) as developed_later,
        {{ emerging_share('origins.developed', 'developed_later') }} as share
    from {{ ref('origin_estimates') }} as origins
    semi join valuations using (valuation_id)
    inner join fits using (valuation_id)
    cross join unnest(generate_series(1, len(fits.pattern) // 12)) as years (future_year)
    where origins.method = 'recommended'
)

select
    valuation_id,
    'recommended' as method,
    future_year,
    lag(share, 1, 0) over years as share_before,
    unpaid * (share - share_before) as payments
from shares
window years as (partition by valuation_id, origin_date order by future_year)
qualify share_before <> 1
