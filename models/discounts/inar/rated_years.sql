{{ config(materialized='view') }}

with coefficients as (
    select * from {{ ref('inar_coefficients') }}
),

rating_effects as (
    select
        terms.ratings_id,
        sum(terms.value * coefficients.coefficient) as effect
    from {{ ref('rating_terms') }} as terms
    inner join coefficients using (parameter)
    group by terms.ratings_id
)

select
    years.*,
    years.given_frequency * exp(base.coefficient + coalesce(rating_effects.effect, 0))
        as untrained_frequency,
    exp(coalesce(of_course.coefficient, 0)) as course_factor
from {{ ref('inar_rows') }} as years
inner join coefficients as base on base.parameter = 'base_frequency'
left join rating_effects using (ratings_id)
left join coefficients as of_course on years.course_term = of_course.parameter
where years.excluded_by is null
