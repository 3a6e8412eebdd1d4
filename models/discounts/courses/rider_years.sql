{{ config(materialized='view') }}

select
    riders.policy,
    years.year,
    years.claim_count,
    years.exposure,
    years.incurred_loss,
    years.earned_premium,
    years.base_frequency,
    years.ratings_id,
    riders.course,
    years.year - riders.course_year as years_since_course
from {{ ref('policy_years') }} as years
inner join {{ ref('riders') }} as riders using (policy_id)
