with terms as (
    select
        *,
        expiration_date - effective_date as days,
        greatest(1, cast(round(days / 365.25) as integer)) as years,
        min(effective_date) over (partition by policy_id) as first_date,
        min(effective_date) over (partition by policy_id, course) as course_date,
        count(course_year) over (partition by policy_id) > 0 as has_course_year
    from {{ ref('policies_screened') }}
    where excluded_by is null
)

select
    policy_id,
    coalesce(line, {{ unnamed_line() }}) as line,
    effective_date,
    expiration_date as end_date,
    cancellation_date,
    ratings,
    course,
    -- A course that an earlier term lacks was taken by the time of the first term that has it.
    case
        when has_course_year then course_year
        when course is not null and course_date > first_date then cast(year(course_date) as integer)
    end as course_year,
    written_premium / days as daily_premium,
    -- A year's term earns one year, whether or not it holds a 29 February.
    years / (cast(effective_date + to_years(years) as date) - effective_date) as daily_exposure
from terms
