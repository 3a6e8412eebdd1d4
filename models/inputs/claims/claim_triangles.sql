with basis as (
    select * from {{ ref('claim_basis') }}
),

lines as (
    select * from {{ ref('claim_lines') }}
),

valuations as (
    select * from {{ ref('claim_valuations') }}
),

premiums as (
    select * from {{ ref('origin_premiums') }}
),

-- A period without a claim is a known zero, up to the insurer's last accident or earned premium.
origins as (
    select
        lines.insurer_id,
        lines.line,
        unnest(generate_series(
            lines.first_accident_month // basis.origin_months * basis.origin_months,
            greatest(lines.last_accident_month, max(premiums.origin_month)),
            basis.origin_months
        )) as origin_month
    from lines
    cross join basis
    left join premiums on lines.line = premiums.line
    group by
        lines.insurer_id, lines.line, lines.first_accident_month, lines.last_accident_month,
        basis.origin_months
),

cells as (
    select
        origins.*,
        valuations.month,
        valuations.valuation_date
    from origins
    inner join valuations
        on origins.insurer_id = valuations.insurer_id and origins.origin_month <= valuations.month
),

changes as (
    select * from {{ ref('claim_changes') }}
    union all by name
    select * from {{ ref('claim_counts') }}
),

-- A change shows at the first valuation from its own month on.
increments as (
    select
        changes.insurer_id,
        changes.line,
        changes.accident_month // basis.origin_months * basis.origin_months as origin_month,
        valuations.month,
        sum(changes.paid) as paid,
        sum(changes.reserve) as reserve,
        sum(changes.incurred) as incurred,
        sum(changes.reports) as reports,
        sum(changes.closings) as closings
    from changes
    asof inner join valuations
        on
            changes.insurer_id = valuations.insurer_id
            and greatest(changes.month, changes.accident_month) <= valuations.month
    cross join basis
    group by all
),

totals as (
    select
        cells.*,
        sum(increments.paid) over origin as paid,
        sum(increments.reserve) over origin as reserve,
        sum(increments.incurred) over origin as incurred,
        sum(increments.reports) over origin as reports,
        sum(increments.closings) over origin as closings
    from cells
    left join increments using (insurer_id, line, origin_month, month)
    window origin as (
        partition by cells.insurer_id, cells.line, cells.origin_month order by cells.month
    )
)

select
    totals.insurer_id,
    totals.line,
    {{ month_start('totals.origin_month') }} as origin_date,
    basis.origin_months,
    totals.valuation_date,
    totals.month - totals.origin_month + 1 as age_months,
    {{ claim_amounts() }},
    coalesce(totals.reports, 0) as reported_claims,
    if(lines.has_status, coalesce(totals.closings, 0), null) as closed_claims,
    premiums.earned_premium,
    premiums.exposure
from totals
inner join lines using (insurer_id, line)
left join premiums using (line, origin_month)
cross join basis
