with curves as (
    select
        scope,
        scope_id,
        specification,
        struct_extract(variance_curve, 'points') as points
    from {{ ref('reserve_regressions') }}
),

points as (
    select
        scope,
        scope_id,
        specification,
        generate_subscripts(points, 1) as point,
        unnest(points, recursive := true)
    from curves
)

select
    scope,
    scope_id,
    specification,
    cast(point as integer) as point,
    fitted_payment,
    variance,
    sqrt(variance) as std_dev,
    parametric_std_dev
from points
order by scope, scope_id, specification, point
