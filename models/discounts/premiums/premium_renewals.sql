-- A few early renewals do not make a year.
with full_years as (
    select year from {{ ref('premium_years') }}
    group by year
    qualify sum(exposure) >= {{ setting('min_year_share') }} * max(sum(exposure)) over ()
),

priced as (
    select max(year) + 1 as year from full_years
),

last_years as (
    select
        policy,
        max(year) as year
    from {{ ref('premium_years') }}
    group by policy
)

select
    years.policy,
    riders.policy_id,
    priced.year,
    years.year >= priced.year - 1 as is_current,
    years.full_exposure as exposure,
    years.ratings_id,
    {{ course_level('riders.course', 'priced.year - riders.course_year') }} as course_level,
    if(years.earned_premium > 0, years.earned_premium / years.exposure * years.full_exposure, null)
        as current_premium
from {{ ref('premium_years') }} as years
semi join last_years using (policy, year)
inner join {{ ref('riders') }} as riders using (policy)
cross join priced
