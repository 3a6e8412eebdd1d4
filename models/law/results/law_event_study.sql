select
    outcome,
    sample,
    cast(event_time as integer) as event_time,
    {{ effect_columns(after_interval=['band_low', 'band_high']) }}
from {{ group_time_records('event_times') }}
order by outcome, sample, event_time
