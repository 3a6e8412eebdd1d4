select
    outcome,
    sample,
    target,
    estimate,
    years_compared,
    largest_earlier_change,
    breakdown_magnitude
from {{ group_time_records('sensitivities') }}
order by outcome, sample, target
