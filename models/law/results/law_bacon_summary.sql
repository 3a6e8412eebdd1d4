with kinds as (
    select
        outcome,
        comparison,
        sum(weight order by cohort, control_group) as weight,
        sum(weight * estimate order by cohort, control_group) as contribution
    from {{ ref('law_bacon_weights') }}
    group by outcome, comparison
),

baseline as (
    select * from {{ ref('law_effects') }}
    where specification = 'baseline' and term = 'law'
)

select
    outcome,
    comparison,
    weight,
    contribution / weight as estimate,
    contribution
from kinds

union all

select
    kinds.outcome,
    'remainder' as comparison,
    null as weight,
    null as estimate,
    baseline.estimate - sum(kinds.contribution order by kinds.comparison) as contribution
from kinds
inner join baseline using (outcome)
group by kinds.outcome, baseline.estimate
order by outcome, comparison
