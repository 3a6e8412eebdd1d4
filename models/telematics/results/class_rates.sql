select
    state_class,
    seconds,
    accidents,
    is_reducible,
    simple_rate as simple_rate_per_million_seconds,
    weighted_rate as rate_per_million_seconds,
    {{ is_simulated() }} as is_simulated
from {{ ref('fold_class_rates') }}
where held_out_fold = 0
order by state_class
