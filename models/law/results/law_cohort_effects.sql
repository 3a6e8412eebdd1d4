with effects as (
    select
        outcome,
        sample,
        unnest(cohorts, recursive := true)
    from {{ ref('law_group_times') }}
)

select
    outcome,
    sample,
    cast(cohort as integer) as cohort,
    estimate,
    std_error,
    degrees_of_freedom,
    p_value,
    ci_low,
    ci_high,
    cast(treated_companies as integer) as treated_companies,
    cast(treated_states as integer) as treated_states
from effects
order by outcome, sample, cohort
