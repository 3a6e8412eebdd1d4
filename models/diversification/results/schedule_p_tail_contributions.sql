select
    insurer_id,
    year,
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
where market = 'schedule_p'
order by insurer_id, line
