select
    clustering,
    class,
    cast(seconds as bigint) as seconds,
    cast(accidents as bigint) as accidents,
    1e6 * rate as rate_per_million_seconds,
    rate / fleet_rate as relativity
from {{ ref('running_rates') }}
where held_out_fold = 0
order by clustering, class
