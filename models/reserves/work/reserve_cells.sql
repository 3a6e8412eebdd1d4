with cells as (
    select
        *,
        report_year - accident_year as development_lag,
        {{ without_dust('incurred_loss - paid_loss', 'abs(paid_loss)') }} as reserve
    from {{ ref('yearly_cells') }}
),

outcomes as (
    select * from cells
    where development_lag = {{ setting('outcome_lag') }}
)

select
    cells.*,
    cells.paid_loss - year_before.paid_loss as payments,
    year_before.reserve as prior_reserve,
    year_before.paid_loss as prior_paid_loss,
    -- Past the outcome lag, the cell itself is the later word.
    if(
        cells.development_lag > {{ setting('outcome_lag') }},
        cells.incurred_loss,
        outcomes.incurred_loss
    ) - cells.paid_loss as realized_reserve,
    if(
        cells.development_lag > {{ setting('outcome_lag') }}, cells.paid_loss, outcomes.paid_loss
    ) - cells.paid_loss as realized_payments,
    case
        when
            cells.development_lag not between {{ setting('min_revision_lag') }}
            and {{ setting('max_revision_lag') }} then 'lag_out_of_range'
        when cells.reserve is null then 'loss_missing'
        when year_before.reserve is null then 'year_before_missing'
        when coalesce(cells.earned_premium, 0) <= 0 then 'premium_not_positive'
    end as revision_excluded_by,
    case
        when cells.development_lag > {{ setting('max_hindsight_lag') }} then 'lag_out_of_range'
        when cells.reserve is null then 'loss_missing'
        when outcomes.incurred_loss is null then 'outcome_unknown'
        when coalesce(cells.earned_premium, 0) <= 0 then 'premium_not_positive'
    end as hindsight_excluded_by
from cells
-- By year, not by lag(): a difference must never span a gap.
left join cells as year_before
    on
        cells.insurer_id = year_before.insurer_id
        and cells.line = year_before.line
        and cells.accident_year = year_before.accident_year
        and cells.report_year = year_before.report_year + 1
left join outcomes
    on
        cells.insurer_id = outcomes.insurer_id
        and cells.line = outcomes.line
        and cells.accident_year = outcomes.accident_year
