with listed as (
    select
        *,
        count(*) over (partition by insurer_id, claim_id, valuation_date) > 1 as shares_date
    from {{ ref('claims_screened') }}
    where
        excluded_by is null
        and (select basis.is_cumulative from {{ ref('claim_basis') }} as basis)
),

-- A claim with several rows at one date has a part for each line. Any other change is a
-- correction, and keeping both versions would count the claim twice.
latest as (
    select
        insurer_id,
        claim_id,
        bool_or(shares_date) as has_parts,
        arg_max(line, valuation_date) as line,
        arg_max(accident_date, valuation_date) as accident_date
    from listed
    group by insurer_id, claim_id
),

given as (
    select
        count(paid) > 0 as has_paid,
        count(reserve) > 0 as has_reserve,
        count(incurred) > 0 as has_incurred,
        count(close_date) > 0 as has_close_dates
    from listed
),

restated as (
    select
        listed.insurer_id,
        if(latest.has_parts, listed.line, latest.line) as line,
        listed.claim_id,
        if(latest.has_parts, listed.accident_date, latest.accident_date) as accident_date,
        listed.valuation_date,
        listed.policy_id,
        listed.report_date,
        listed.source_line,
        if(given.has_paid, coalesce(listed.paid, listed.incurred - listed.reserve), null) as paid,
        if(given.has_reserve, coalesce(listed.reserve, listed.incurred - listed.paid, 0), null)
            as reserve,
        if(given.has_incurred, coalesce(listed.incurred, listed.paid + listed.reserve), null)
            as incurred,
        coalesce(
            listed.is_closed,
            listed.close_date <= listed.valuation_date,
            if(given.has_close_dates, false, null)
        ) as is_closed
    from listed
    inner join latest using (insurer_id, claim_id)
    cross join given
)

select
    * exclude (paid, incurred),
    last_value(paid ignore nulls) over history as paid,
    last_value(incurred ignore nulls) over history as incurred
from restated
window history as (partition by insurer_id, line, claim_id, accident_date order by valuation_date)
