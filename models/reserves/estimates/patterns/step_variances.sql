with with_history as (
    select
        *,
        (from_age - max(from_age) filter (variance is not null) over earlier)
        / step_months as steps_beyond,
        list(variance) filter (variance is not null) over earlier as known,
        row_number() over (partition by pattern_id order by from_age) as step_number
    from {{ ref('step_factors') }}
    window earlier as (
        partition by pattern_id order by from_age rows between unbounded preceding and 1 preceding
    )
),

extrapolated as (
    select
        * exclude (steps_beyond, known, variance),
        coalesce(
            variance, {{ extrapolated_variance('known[-2]', 'known[-1]', 'steps_beyond') }}
        ) as variance
    from with_history
)

select
    *,
    if(variance = 0, 0, variance / weight) as factor_variance
from extrapolated
