with totals as (
    select
        insurer_id,
        line,
        claim_id,
        accident_date,
        arg_max(policy_id, (valuation_date, source_line, policy_id)) as policy_id,
        min(report_date) as report_date,
        max(valuation_date) as valuation_date,
        sum(paid) as paid,
        sum(reserve) as reserve,
        sum(incurred) as incurred
    from {{ ref('claim_movements') }}
    group by insurer_id, line, claim_id, accident_date
),

closed as (
    select
        insurer_id,
        line,
        claim_id,
        accident_date,
        max(event_date) as close_date
    from {{ ref('claim_closings') }}
    where event_date <= (select max(last.valuation_date) from {{ ref('claim_valuations') }} as last)
    group by insurer_id, line, claim_id, accident_date
    having sum(closings) > 0
)

select
    totals.insurer_id,
    totals.line,
    totals.claim_id,
    totals.accident_date,
    totals.policy_id,
    totals.report_date,
    totals.valuation_date,
    case
        when closed.close_date is not null then 'closed'
        when lines.has_status then 'open'
    end as status,
    {{ claim_amounts() }}
from totals
inner join {{ ref('claim_lines') }} as lines using (insurer_id, line)
left join closed using (insurer_id, line, claim_id, accident_date)
order by totals.insurer_id, totals.line, totals.claim_id, totals.accident_date
