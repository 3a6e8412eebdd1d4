select
    given.policy_id,
    given.year,
    given.claim_count,
    given.exposure,
    given.incurred_loss,
    given.base_frequency,
    given.course,
    given.course_year,
    rating_sets.ratings_id
from {{ ref('policy_years_screened') }} as given
inner join {{ ref('rating_sets') }} as rating_sets using (ratings)
where given.excluded_by is null
order by given.policy_id, given.year
