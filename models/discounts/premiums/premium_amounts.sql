with claims as (
    select
        riders.policy,
        year(claims.accident_date) as year,
        greatest(sum(cast(claims.incurred_loss as decimal(38, 6))), 0) as amount
    from {{ ref('claim_matches') }} as claims
    inner join {{ ref('riders') }} as riders using (policy_id)
    where
        claims.reason is null
        and claims.incurred_loss is not null
        and exists (select 1 from {{ ref('earned_years') }})
    group by riders.policy, claims.insurer_id, claims.claim_id, claims.accident_date
),

-- A loss run gives each claim's own amount, and a panel only a year's total.
amounts as (
    select
        policy,
        year,
        1 as claims,
        cast(amount as double) as amount
    from claims
    union all
    select
        policy,
        year,
        claim_count as claims,
        known_loss as amount
    from {{ ref('premium_years') }}
    where
        known_loss is not null
        and (claim_count > 0 or known_loss > 0)
        and not exists (select 1 from claims)
)

select
    amounts.policy,
    amounts.year,
    cells.cell,
    amounts.claims,
    amounts.amount * years.severity_development as amount
from amounts
inner join {{ ref('premium_years') }} as years using (policy, year)
inner join {{ ref('premium_cells') }} as cells using (ratings_id, course_level)
