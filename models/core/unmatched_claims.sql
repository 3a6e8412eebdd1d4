select
    insurer_id,
    line,
    claim_id,
    accident_date,
    policy_id,
    reason,
    paid_loss,
    incurred_loss
from {{ ref('claim_matches') }}
where reason is not null
order by insurer_id, line, claim_id, accident_date
