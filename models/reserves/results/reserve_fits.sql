with curves as (
    select
        scope,
        scope_id,
        specification,
        unnest(variance_curve)
    from {{ ref('reserve_regressions') }}
)

select
    scope,
    scope_id,
    specification,
    cast(fits.observations as integer) as observations,
    fits.r_squared,
    fits.residual_std_error,
    fits.intercept,
    fits.intercept_std_error,
    cast(fits.kink_year as integer) as kink_year,
    fits.theta1,
    fits.theta1_std_error,
    fits.theta2,
    fits.theta2_std_error,
    curves.bandwidth_factor as variance_bandwidth_factor,
    curves.gamma as variance_gamma,
    curves.delta as variance_delta,
    curves.theta as variance_theta
from {{ ref('reserve_fitted') }} as fits
inner join curves using (scope, scope_id, specification)
order by scope, scope_id, specification
