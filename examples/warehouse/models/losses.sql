-- The warehouse's own names and units, as the input `schedule_p` wants them.
select
    company as insurer_id,
    'Commercial auto' as line,
    accident_year,
    statement_year as report_year,
    1000 * incurred_thousands as incurred_loss,
    1000 * paid_thousands as paid_loss,
    1000 * premium_thousands as earned_premium
from {{ ref('synthetic_ledger') }}
