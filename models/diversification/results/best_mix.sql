select
    insurer_id,
    year,
    state,
    line,
    weight as weight_before,
    best_share as weight_after,
    round((best_share - weight) * premium) as premium_change,
    min_share,
    max_share,
    expected_margin,
    risk,
    is_fallback
from {{ ref('mix_shares') }}
where market = 'state_page' and not is_trial
order by insurer_id, state, line
