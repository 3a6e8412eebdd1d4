select
    outcome,
    sample,
    average,
    {{ effect_columns() }}
from {{ group_time_records('averages') }}
order by outcome, sample, average
