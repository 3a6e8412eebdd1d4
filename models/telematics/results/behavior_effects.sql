with terms as (
    select unnest(behaviors, max_depth := 2) from {{ ref('price_fits') }}
    where len(devices) > 0
)

select
    behavior,
    fleet_share,
    share_sd,
    exp(effect) as factor,
    exp(one_way_effect) as one_way_factor,
    exp(low_effect) as ci_low,
    exp(high_effect) as ci_high
from terms
order by behavior
