with listed as (
    select
        prices.device_id,
        unnest(fit.behaviors) as term,
        unnest(prices.sampled_shares) as sampled_share,
        unnest(prices.long_run_shares) as long_run_share,
        unnest(prices.factors) as factor
    from {{ ref('fitted_prices') }} as prices
    cross join {{ ref('price_fits') }} as fit
)

select
    device_id,
    struct_extract(term, 'behavior') as behavior,
    sampled_share,
    long_run_share,
    struct_extract(term, 'fleet_share') as fleet_share,
    factor
from listed
order by device_id, behavior
