with points as (
    select
        *,
        unnest(range({{ setting('discount_curve_points') }})) as point
    from {{ ref('scenarios') }}
    where fault is null
),

discounts as (
    select
        *,
        round(
            point * {{ setting('max_overall_discount') }}
            / ({{ setting('discount_curve_points') }} - 1),
            12
        ) as discount
    from points
)

select
    scenario,
    discount,
    {{ advanced_uptake('discount') }} as advanced_riders,
    {{ insurer_gain('discount') }} as gain
from discounts
order by scenario, discount
