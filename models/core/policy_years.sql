with years as (
    select
        policy_id,
        year,
        claim_count,
        exposure,
        incurred_loss,
        earned_premium,
        base_frequency,
        course,
        course_year,
        ratings
    from {{ ref('policy_years_screened') }}
    where excluded_by is null
    union all by name
    select * from {{ ref('earned_years') }}
)

select
    years.policy_id,
    years.year,
    years.claim_count,
    years.exposure,
    years.incurred_loss,
    years.base_frequency,
    years.course,
    years.course_year,
    rating_sets.ratings_id,
    years.earned_premium
from years
inner join {{ ref('rating_sets') }} as rating_sets using (ratings)
order by years.policy_id, years.year
