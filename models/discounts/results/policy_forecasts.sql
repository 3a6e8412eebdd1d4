with last_years as (
    select
        policy,
        max(year) as year
    from {{ ref('rated_years') }}
    group by policy
),

upcoming as (
    select
        years.*,
        {{ course_term('years.course', 'years.years_since_course + 1') }} as next_term
    from {{ ref('rated_years') }} as years
    semi join last_years using (policy, year)
),

terms as (
    select
        riders.policy_id,
        upcoming.year,
        upcoming.claim_count,
        {{ full_exposure('upcoming.exposure') }} as exposure,
        {{ full_exposure('upcoming.exposure') }} * upcoming.untrained_frequency
        * exp(coalesce(of_course.coefficient, 0)) as frequency,
        upcoming.ratings_id is not null
        and upcoming.next_term is not null
        and of_course.parameter is null as lacks_course_effect,
        posteriors.risk_factor,
        posteriors.risk_variance,
        carry_over.estimate as chance
    from upcoming
    inner join {{ ref('riders') }} as riders using (policy)
    inner join {{ ref('policy_posteriors') }} as posteriors using (policy)
    inner join {{ ref('inar_coefficients') }} as carry_over on carry_over.parameter = 'carry_over'
    left join {{ ref('inar_coefficients') }} as of_course
        on upcoming.next_term = of_course.parameter
)

select
    policy_id,
    year,
    risk_factor,
    chance * claim_count + frequency * risk_factor as expected_claims,
    chance * (1 - chance) * claim_count + frequency * risk_factor
    + frequency * frequency * risk_variance as variance,
    frequency,
    exposure,
    claim_count,
    lacks_course_effect
from terms
order by policy_id
