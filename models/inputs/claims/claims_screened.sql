{{ config(materialized='view') }}

select
    coalesce(insurer_id, 'own') as insurer_id,
    coalesce(line, {{ unnamed_line() }}) as line,
    claim_id,
    accident_date,
    valuation_date,
    policy_id,
    report_date,
    close_date,
    source_line,
    -- Sums of decimals are exact, so a reserve that is taken down ends at zero.
    cast(paid_loss as decimal(18, 6)) as paid,
    cast(case_reserve as decimal(18, 6)) as reserve,
    cast(incurred_loss as decimal(18, 6)) as incurred,
    case when claim_status in ('open', 'closed') then claim_status = 'closed' end as is_closed,
    case
        when valuation_date < accident_date then 'dated_before_accident'
        when valuation_date > (select basis.loss_run_date from {{ ref('claim_basis') }} as basis)
            then 'after_loss_run_date'
    end as excluded_by
from {{ ref('input_claims') }}
where status = 'kept'
