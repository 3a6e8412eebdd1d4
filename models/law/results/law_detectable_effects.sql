with effects as (
    select
        outcome,
        sample,
        unnest(detectable)
    from {{ ref('law_group_times') }}
    where detectable is not null
)

select
    effects.outcome,
    effects.sample,
    effects.std_error,
    effects.power,
    effects.detectable_effect,
    effects.detectable_effect / nullif(summary.standard_deviation, 0) as detectable_deviations
from effects
left join {{ ref('law_summary') }} as summary on effects.outcome = summary.variable
order by effects.outcome, effects.sample
