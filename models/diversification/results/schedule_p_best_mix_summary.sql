select
    insurer_id,
    year,
    risk_before,
    risk_after,
    predicted_reduction,
    ratio_before,
    ratio_after,
    margin_before,
    margin_after,
    min_margin,
    moved_share
from {{ ref('mix_summaries') }}
where market = 'schedule_p'
order by insurer_id
