select
    valuation_id,
    valuations.insurer_id,
    valuations.valuation_date,
    fits.ultimate,
    fits.median,
    fits.scale,
    fits.upper,
    fits.lower,
    fits.line_correlation,
    totals.paid_loss,
    totals.booked_reserve,
    totals.reason
from {{ ref('recommended_fits') }} as fits
inner join {{ ref('recommended_totals') }} as totals using (valuation_id)
inner join {{ ref('valuations') }} as valuations using (valuation_id)
where not valuations.is_backtest
-- A triangle that is named as the total of the others would count them twice.
qualify
    not {{ is_total('valuations.line') }}
    or count(*) over (partition by valuations.insurer_id, valuations.valuation_date) = 1
