select
    line,
    state,
    count(*) as observations,
    count(*) filter (loss_ratio = 0) as zeros,
    {{ center_and_spread('loss_ratio') }},
    quantile_cont(loss_ratio, 0.05) as percentile_5,
    quantile_cont(loss_ratio, 0.25) as percentile_25,
    quantile_cont(loss_ratio, 0.75) as percentile_75,
    quantile_cont(loss_ratio, 0.95) as percentile_95
from {{ ref('described_ratios') }}
group by line, state
order by line, state
