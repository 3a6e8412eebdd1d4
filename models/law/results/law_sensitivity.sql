with bounds as (
    select
        outcome,
        sample,
        target,
        unnest(bounds, recursive := true)
    from {{ group_time_records('sensitivities') }}
)

select
    outcome,
    sample,
    target,
    relative_magnitude,
    bound_low,
    bound_high,
    ci_low,
    ci_high
from bounds
order by outcome, sample, target, relative_magnitude
