with cells as (
    select * from {{ ref('valued_cells') }}
    qualify
        count(coalesce(paid_loss, incurred_loss))
            over (partition by valuation_id, origin_date)
        > 0
),

statements as (
    select distinct
        insurer_id,
        line,
        true as is_schedule_p
    from {{ ref('schedule_p') }}
),

-- Incurred losses that are not paid losses plus case reserves must hold something more.
evidence as (
    select
        valuation_id,
        insurer_id,
        line,
        count_if(abs(incurred_loss - paid_loss - case_reserve) > 0.01 * abs(incurred_loss) + 1)
        > 0 as has_both
    from cells
    group by all
),

meanings as (
    select
        evidence.valuation_id,
        evidence.has_both,
        coalesce(
            {{ setting('incurred_includes_ibnr') }},
            statements.is_schedule_p,
            evidence.has_both,
            false
        ) as includes_ibnr
    from evidence
    left join statements using (insurer_id, line)
)

select
    valuation_id,
    cells.is_backtest,
    cells.origin_date,
    cells.origin_months,
    cells.age_months,
    cells.age_months + date_diff('month', cells.cell_date, cells.valuation_date) as origin_age,
    cells.is_estimated,
    cells.paid_loss as paid,
    case
        when not meanings.includes_ibnr
            then coalesce(cells.incurred_loss, cells.paid_loss + cells.case_reserve)
        when meanings.has_both then cells.paid_loss + cells.case_reserve
    end as "case",
    if(meanings.includes_ibnr, cells.incurred_loss, null) as booked,
    cells.earned_premium
from cells
inner join meanings using (valuation_id)
