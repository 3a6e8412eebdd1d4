select
    insurer_id,
    year,
    state,
    line,
    weight,
    loss_ratio_in_tail,
    tail_share,
    distribution,
    shape,
    scale,
    zero_share,
    is_fallback
from {{ ref('tail_shares') }}
where market = 'state_page'
order by insurer_id, state, line
