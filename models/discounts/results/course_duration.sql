with estimates as (
    select
        *,
        split_part(period, ' ', 1) as kind,
        try_cast(split_part(period, ' ', 2) as integer) as years_since_course
    from {{ ref('course_estimates') }}
    where estimate is not null
),

{% for name, kind in (('yearly', 'year'), ('earlier', 'through'), ('later', 'after')) %}
    {{ name }} as (
        select * from estimates
        where kind = '{{ kind }}'
    ){{ ',' if not loop.last }}
{% endfor %}

select
    yearly.course,
    yearly.measure,
    yearly.years_since_course,
    greatest(yearly.estimate, 0) as effectiveness,
    yearly.estimate,
    yearly.ci_low,
    yearly.ci_high,
    cast(yearly.riders as integer) as riders,
    earlier.estimate as estimate_through,
    later.estimate as estimate_after,
    case when earlier.has_enough_claims and later.has_enough_claims then later.p_value_lower end
        as p_value_lower_after
from yearly
left join earlier using (course, measure, years_since_course)
left join later using (course, measure, years_since_course)
order by yearly.course, yearly.measure, yearly.years_since_course
