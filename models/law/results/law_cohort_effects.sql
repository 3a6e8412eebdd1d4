select
    outcome,
    sample,
    cast(cohort as integer) as cohort,
    {{ effect_columns() }}
from {{ group_time_records('cohorts') }}
order by outcome, sample, cohort
