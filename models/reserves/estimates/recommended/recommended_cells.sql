with cells as (
    select * from {{ ref('valued_cells') }}
),

statements as (
    select distinct
        insurer_id,
        line
    from {{ ref('schedule_p') }}
),

-- Incurred losses that are not paid losses plus case reserves must hold something more.
meanings as (
    select
        valuation_id,
        coalesce(
            bool_or(abs(incurred_loss - paid_loss - case_reserve) > 0.01 * abs(incurred_loss) + 1),
            false
        ) as has_both,
        coalesce(
            {{ setting('incurred_includes_ibnr') }}, has_both or bool_or(statements.line is not null)
        ) as includes_ibnr
    from cells
    left join statements on cells.insurer_id = statements.insurer_id and cells.line = statements.line
    group by valuation_id
)

select
    valuation_id,
    origin_date,
    origin_months,
    age_months,
    age_months + date_diff('month', cell_date, valuation_date) as origin_age,
    is_estimated,
    paid_loss as paid,
    case
        when not includes_ibnr then coalesce(incurred_loss, paid_loss + case_reserve)
        when has_both then paid_loss + case_reserve
    end as "case",
    if(includes_ibnr, incurred_loss, null) as booked,
    earned_premium
from cells
inner join meanings using (valuation_id)
semi join {{ ref('estimated_origins') }} using (valuation_id)
qualify count(coalesce(paid_loss, incurred_loss)) over (partition by valuation_id, origin_date) > 0
