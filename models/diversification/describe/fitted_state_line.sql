select
    line,
    state
from {{ ref('described_ratios') }}
where
    state <> 'all' and loss_ratio > 0
    and state = coalesce({{ setting('fitted_state') }}, state)
    and line = coalesce({{ setting('fitted_line') }}, line)
group by line, state
having count(*) >= {{ setting('min_risk_observations') }}
order by count(*) desc, line asc, state asc
limit 1
