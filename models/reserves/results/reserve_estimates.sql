select * exclude (valuation_id, valuations_back, is_backtest)
from {{ ref('total_estimates') }}
where not is_backtest
order by insurer_id, line, method
