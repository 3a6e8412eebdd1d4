with effects as (
    select
        outcome,
        sample,
        unnest(event_times, recursive := true)
    from {{ ref('law_group_times') }}
)

select
    outcome,
    sample,
    cast(event_time as integer) as event_time,
    estimate,
    std_error,
    degrees_of_freedom,
    p_value,
    ci_low,
    ci_high,
    band_low,
    band_high,
    cast(treated_companies as integer) as treated_companies,
    cast(treated_states as integer) as treated_states
from effects
order by outcome, sample, event_time
