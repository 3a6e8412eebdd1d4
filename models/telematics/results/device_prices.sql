with experience as (
    select
        device,
        sum(miles) as miles,
        sum(claims) as claims
    from {{ ref('rated_exposure') }}
    group by device
),

samples as (
    select
        device,
        sum(miles) as miles
    from {{ ref('sampled_trips') }}
    group by device
),

-- A reason must be one that the device's own record shows.
raising as (
    select
        device_id,
        replace(behavior, '_', ' ') as reason,
        factor
    from {{ ref('device_price_factors') }}
    where sampled_share > fleet_share

    union all

    select
        device_id,
        'own claims' as reason,
        own_claims_factor as factor
    from {{ ref('fitted_prices') }}
),

reasons as (
    select
        device_id,
        string_agg(
            format('{} (+{:.0f}%)', reason, 100 * (factor - 1)), ', '
            order by factor desc, reason asc
        ) as raised_by
    from raising
    where factor >= 1.01
    group by device_id
)

select
    prices.device_id,
    prices.relativity,
    prices.ci_low,
    prices.ci_high,
    prices.credibility,
    prices.relativity * fleet.premium_per_mile as premium_per_mile,
    reasons.raised_by,
    prices.own_claims_factor,
    coalesce(samples.miles, 0) as sampled_miles,
    experience.miles,
    cast(experience.claims as bigint) as claims
from {{ ref('fitted_prices') }} as prices
cross join {{ ref('fleet_experience') }} as fleet
left join experience on prices.device = experience.device
left join samples on prices.device = samples.device
left join reasons on prices.device_id = reasons.device_id
order by prices.device_id
