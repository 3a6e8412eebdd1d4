select
    totals.insurer_id,
    totals.line,
    totals.valuation_date,
    method,
    percentiles.percentile::integer as percentile,
    percentiles.ultimate - totals.paid_loss as unpaid,
    percentiles.ultimate
from {{ ref('method_percentiles') }} as percentiles
inner join {{ ref('total_estimates') }} as totals using (valuation_id, method)
where not totals.is_backtest
order by totals.insurer_id, totals.line, method, percentiles.percentile
