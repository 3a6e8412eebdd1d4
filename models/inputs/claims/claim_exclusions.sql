with rules as (
    {{ funnel(
        ref('claims_screened'), 'excluded_by', ['dated_before_accident', 'after_loss_run_date']
    ) }}
)

select
    'core' as analysis,
    'claims' as input,
    'core.claims' as sample,
    *
from rules
