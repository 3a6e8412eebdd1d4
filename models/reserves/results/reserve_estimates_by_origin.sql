select
    totals.insurer_id,
    totals.line,
    totals.valuation_date,
    method,
    origins.origin_date,
    origins.age_months::integer as age_months,
    origins.unpaid,
    origins.ultimate,
    origins.std_error,
    origins.one_year_std_error,
    origins.ibnr,
    origins.unexpired_loss,
    origins.paid_loss,
    origins.incurred_loss,
    origins.earned_premium,
    1 / nullif(origins.developed, 0) as cumulative_factor,
    origins.loss_ratio as expected_loss_ratio,
    origins.selected_method,
    origins.is_overridden,
    totals.is_reliable,
    totals.reason
from {{ ref('origin_estimates') }} as origins
inner join {{ ref('total_estimates') }} as totals using (valuation_id, method)
where not totals.is_backtest
order by totals.insurer_id, totals.line, method, origins.origin_date
