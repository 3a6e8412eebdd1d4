with cells as (
    select
        fold,
        generate_subscripts(shapes, 1) - 1 as place,
        unnest(loss_probabilities) as loss_probability,
        unnest(shapes) as shape,
        unnest(scales) as scale,
        unnest(seconds) as seconds,
        unnest(accidents) as accidents
    from {{ ref('loss_models') }}
)

select
    * exclude (place),
    cast(place // 32 + 1 as integer) as risk_class,
    cast(place % 32 as integer) as symbol
from cells
