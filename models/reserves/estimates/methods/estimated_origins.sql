select
    valuation_id,
    origin_date,
    max(origin_months) as origin_months,
    max(age_months + date_diff('month', cell_date, valuation_date)) as age_months,
    -- arg_max passes over NULL, so each is the latest that is known.
    arg_max(paid_loss, cell_date) as paid_loss,
    arg_max(incurred_loss, cell_date) as incurred_loss,
    arg_max(earned_premium, cell_date) as earned_premium,
    max(cell_date) filter (paid_loss is not null) < max(valuation_date) as is_paid_stale
from {{ ref('valued_cells') }}
where is_estimated
group by valuation_id, origin_date
having count(paid_loss) + count(incurred_loss) > 0
