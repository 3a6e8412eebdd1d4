with listed as (
    select
        policy_id,
        -- The later course counts, and of two in one year the advanced.
        arg_max(course, 2 * course_year + if(course = 'advanced', 1, 0)) as dated_course,
        case when min(course) = max(course) then min(course) end as only_course,
        max(course_year) filter (course is not null) as year_of_course,
        max(course_year) as any_year,
        count(course) + count(course_year) > 0 as is_trained
    from {{ ref('policy_years') }}
    where claim_count is not null
    group by policy_id
),

taken as (
    select
        *,
        coalesce(dated_course, only_course) as course,
        coalesce(year_of_course, any_year) as course_year
    from listed
)

select
    cast(row_number() over (order by taken.policy_id) as integer) as policy,
    taken.policy_id,
    case
        when not taken.is_trained then 'untrained'
        when taken.course is null or taken.course_year is null then 'unknown'
        else taken.course
    end as course,
    case when taken.course is not null then taken.course_year end as course_year
from taken
