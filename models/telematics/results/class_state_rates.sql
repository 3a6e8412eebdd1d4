select
    state_class,
    state,
    seconds,
    accidents,
    seconds / sum(seconds) over (partition by state_class) as observed_share,
    stationary_share,
    simple_rate as simple_rate_per_million_seconds,
    weighted_rate as rate_per_million_seconds,
    {{ is_simulated() }} as is_simulated
from {{ ref('fold_state_rates') }}
where held_out_fold = 0
order by state_class, state
