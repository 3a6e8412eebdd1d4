select
    held_out_fold,
    state_class,
    cast(sum(seconds) as bigint) as seconds,
    cast(sum(accidents) as bigint) as accidents,
    bool_or(is_reducible) as is_reducible,
    sum(stationary_share * simple_rate) as simple_rate,
    sum(stationary_share * weighted_rate) as weighted_rate
from {{ ref('fold_state_rates') }}
group by held_out_fold, state_class
