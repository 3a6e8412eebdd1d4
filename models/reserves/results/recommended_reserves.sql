select
    estimates.insurer_id,
    estimates.line,
    estimates.valuation_date,
    estimates.unpaid,
    {% for percentile in [5, 50, 95] %}
        fits.percentiles[{{ percentile }}] - estimates.paid_loss as unpaid_p{{ percentile }},
    {% endfor %}
    estimates.ultimate,
    fits.percentiles[5] as ultimate_p5,
    fits.percentiles[95] as ultimate_p95,
    estimates.std_error,
    estimates.is_reliable,
    estimates.reason,
    totals.caveats,
    fits.basis,
    fits.prior_line,
    fits.prior_speed,
    fits.prior_vintage,
    fits.peers,
    fits.mean_to_blend
from {{ ref('total_estimates') }} as estimates
inner join {{ ref('recommended_totals') }} as totals using (valuation_id, method)
inner join {{ ref('recommended_fits') }} as fits using (valuation_id)
where not estimates.is_backtest
order by estimates.insurer_id, estimates.line
