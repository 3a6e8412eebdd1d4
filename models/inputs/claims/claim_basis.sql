select
    (select count(*) filter (files.basis = 'cumulative') > 0 from {{ files_of('claims') }} as files)
        as is_cumulative,
    cast(loss_run_date as date) as loss_run_date,
    {{ grain_months('origin_grain') }} as origin_months,
    {{ grain_months('development_grain') }} as development_months
from {{ ref('settings') }}
