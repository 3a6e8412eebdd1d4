with years as (
    select
        *,
        unnest(range({{ setting('course_effect_years') }})) as years_since_course
    from {{ ref('riders') }}
    where course_year is not null
),

seen as (
    select
        policy,
        list(years_since_course) as years_seen
    from {{ ref('rider_years') }}
    where years_since_course is not null
    group by policy
)

select
    row_number() over (order by years.policy, years.years_since_course) as history,
    years.policy,
    years.policy_id,
    years.course,
    years.course_year,
    cast(years.years_since_course as integer) as years_since_course,
    cast(years.course_year + years.years_since_course as integer) as year,
    -- The year after the last one seen is the one to price.
    list_has_any(seen.years_seen, [years.years_since_course - 1, years.years_since_course])
        as is_priced
from years
inner join seen using (policy)
