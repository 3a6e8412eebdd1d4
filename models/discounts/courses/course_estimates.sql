with sides as (
    select
        course,
        measure,
        period,
        is_before,
        sum(amount) / nullif(sum(exposure * untrained_rate), 0) as ratio,
        sum(exposure) as exposure,
        count(distinct policy) as riders,
        count(distinct policy) filter (amount > 0) as claimants
    from {{ ref('course_periods') }}
    group by course, measure, period, is_before
),

estimates as (
    select
        course,
        measure,
        period,
        1 - any_value(ratio) filter (not is_before)
        / if(course = 'basic', 1, nullif(any_value(ratio) filter (is_before), 0)) as estimate,
        max(riders) as riders,
        min(claimants) as claimants,
        sum(exposure) filter (not is_before) as exposure
    from sides
    group by course, measure, period

    union all by name

    select
        'advanced' as course,
        measure,
        'rider_mean' as period,
        avg(fall) as estimate,
        count(*) as riders,
        count(*) as claimants
    from {{ ref('rider_changes') }}
    group by measure
),

-- A resample holds no claim that the sample lacks, so a few claims give too narrow an interval.
judged as (
    select
        *,
        claimants >= {{ setting('min_riders_with_claims') }} as has_enough_claims
    from estimates
)

select
    judged.*,
    {% for column in ('ci_low', 'ci_high') %}
        case when judged.has_enough_claims then intervals.{{ column }} end as {{ column }},
    {% endfor %}
    intervals.p_value_lower
from judged
left join {{ ref('course_intervals') }} as intervals using (course, measure, period)
