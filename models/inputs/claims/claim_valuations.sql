with basis as (
    select * from {{ ref('claim_basis') }}
),

snapshots as (
    select
        insurer_id,
        line,
        claim_id,
        accident_date,
        valuation_date,
        dense_rank() over (partition by insurer_id order by valuation_date) as turn
    from {{ ref('claim_snapshots') }}
),

listings as (
    select
        *,
        turn = max(turn) over (partition by insurer_id) as is_last,
        coalesce(lead(turn) over claim = turn + 1, false) as is_listed_next
    from snapshots
    window claim as (partition by insurer_id, line, claim_id, accident_date order by turn)
),

-- Snapshots value all claims on a few dates, and nothing is known between those. Totals that are
-- dated claim by claim, whenever one changes, are known at every date, as transactions are.
periodic as (
    select insurer_id
    from listings
    group by insurer_id
    having
        bool_and(valuation_date = last_day(valuation_date))
        or 2 * count_if(is_listed_next) >= count_if(not is_last)
),

spans as (
    select
        changes.insurer_id,
        min(changes.accident_month) as first_month,
        coalesce({{ month_number('basis.loss_run_date') }}, max(changes.month)) as last_month
    from {{ ref('claim_changes') }} as changes
    cross join basis
    group by changes.insurer_id, basis.loss_run_date
),

months as (
    select distinct
        insurer_id,
        {{ month_number('valuation_date') }} as month
    from snapshots
    semi join periodic using (insurer_id)
    union all
    select
        insurer_id,
        unnest(generate_series(spans.first_month, spans.last_month)) as month
    from spans
    anti join periodic using (insurer_id)
),

-- The latest month of each development period stands for it.
latest as (
    select
        months.insurer_id,
        max(months.month) as month
    from months
    cross join basis
    group by months.insurer_id, months.month // basis.development_months
)

select
    insurer_id,
    month,
    last_day({{ month_start('month') }}) as valuation_date
from latest
