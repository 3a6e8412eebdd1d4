{{ config(materialized='view') }}

-- Days after the loss run's last valuation could show no claim, and would lower every frequency.
with loss_run as (
    select max(valuation_date) + 1 as next_date from {{ ref('claim_valuations') }}
)

select
    spells.* exclude (end_date),
    least(spells.end_date, loss_run.next_date) as end_date
from {{ ref('policy_spells') }} as spells
cross join loss_run
where coalesce(spells.start_date < loss_run.next_date, true)
