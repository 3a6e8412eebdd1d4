-- A snapshot counts the claims that it lists, so that its counts go with its amounts.
with reports as (
    select
        movements.insurer_id,
        movements.line,
        movements.accident_date,
        min(least(
            movements.valuation_date, if(basis.is_cumulative, null, movements.report_date)
        )) as event_date
    from {{ ref('claim_movements') }} as movements
    cross join {{ ref('claim_basis') }} as basis
    group by movements.insurer_id, movements.line, movements.claim_id, movements.accident_date
),

events as (
    select
        *,
        1 as reports,
        0 as closings
    from reports
    union all
    select
        insurer_id,
        line,
        accident_date,
        event_date,
        0 as reports,
        closings
    from {{ ref('claim_closings') }}
)

select
    insurer_id,
    line,
    {{ month_number('accident_date') }} as accident_month,
    {{ month_number('event_date') }} as month,
    sum(reports) as reports,
    sum(closings) as closings
from events
group by all
