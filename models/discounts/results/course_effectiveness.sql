with offered as (
    select
        course,
        measure,
        sum(exposure) as exposure
    from {{ ref('measured_years') }}
    where years_since_course between 0 and {{ setting('course_effect_years') }} - 1
    group by course, measure
)

select
    estimates.course,
    estimates.measure,
    case
        when estimates.period = 'rider_mean' then 'rider_mean'
        when estimates.course = 'basic' then 'matched'
        else 'pooled'
    end as method,
    greatest(estimates.estimate, 0) as effectiveness,
    estimates.estimate,
    estimates.ci_low,
    estimates.ci_high,
    cast(estimates.riders as integer) as riders,
    round(estimates.exposure / offered.exposure, 12) as matched_share
from {{ ref('course_estimates') }} as estimates
inner join offered using (course, measure)
where estimates.period in ('effect', 'rider_mean') and estimates.estimate is not null
order by estimates.course, estimates.measure, method
