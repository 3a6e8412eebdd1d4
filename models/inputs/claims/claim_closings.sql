with statuses as (
    select
        insurer_id,
        line,
        claim_id,
        accident_date,
        valuation_date,
        source_line,
        is_closed,
        coalesce(close_date, valuation_date) as event_date
    from {{ ref('claim_movements') }}
    where is_closed is not null
),

claims as (
    select
        insurer_id,
        line,
        claim_id,
        accident_date,
        max(if(is_closed, null, valuation_date)) as last_open,
        min(if(is_closed, event_date, null)) as first_closed,
        max(if(is_closed, event_date, null)) as last_closed
    from statuses
    group by insurer_id, line, claim_id, accident_date
    having first_closed is not null
),

-- If no claim's status ever changes, every transaction shows today's, and not that of its day.
reading as (
    select
        not basis.is_cumulative
        and (select count(claims.last_open) = 0 from claims) as is_of_today
    from {{ ref('claim_basis') }} as basis
),

-- Few claims reopen, and only their rows need sorting.
reopened as (
    select * from claims
    where last_open >= first_closed
),

turns as (
    select
        insurer_id,
        line,
        claim_id,
        accident_date,
        statuses.event_date,
        cast(statuses.is_closed as integer)
        - cast(lag(statuses.is_closed, 1, false) over history as integer) as closings
    from statuses
    semi join reopened using (insurer_id, line, claim_id, accident_date)
    window history as (
        partition by insurer_id, line, claim_id, accident_date
        order by statuses.event_date, statuses.valuation_date, statuses.source_line
    )
)

select * from turns
where closings <> 0

union all

select
    claims.insurer_id,
    claims.line,
    claims.claim_id,
    claims.accident_date,
    if(reading.is_of_today, claims.last_closed, claims.first_closed) as event_date,
    1 as closings
from claims
cross join reading
where claims.last_open is null or claims.last_open < claims.first_closed
