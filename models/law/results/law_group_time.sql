select
    outcome,
    sample,
    cast(cohort as integer) as cohort,
    cast(year as integer) as year,
    cast(base_year as integer) as base_year,
    {{ effect_columns() }},
    cast(control_companies as integer) as control_companies
from {{ group_time_records('cells') }}
order by outcome, sample, cohort, year
