select
    fleet.claims_input,
    cast(len(fit.devices) as integer) as devices,
    fleet.miles,
    cast(fleet.claims as bigint) as claims,
    fleet.mean_claim,
    fleet.premium_per_mile,
    fit.driving_weight = 0 and fit.own_claims_weight = 0 as is_flat,
    fit.driving_slope,
    fit.driving_z_score,
    fit.driving_weight,
    fit.own_claims_variance,
    fit.own_claims_z_score,
    fit.own_claims_weight
from {{ ref('price_fits') }} as fit
cross join {{ ref('fleet_experience') }} as fleet
where len(fit.devices) > 0
