with factors as (
    select * from {{ ref('chain_ladder_factors') }}
),

with_history as (
    select
        *,
        from_lag - max(from_lag) filter (variance is not null) over earlier as steps_beyond,
        list(variance) filter (variance is not null) over earlier as earlier_variances,
        coalesce(product(factor) over later, 1) as later_growth,
        max(from_lag + 1)
        filter (volume > 0) over (partition by insurer_id, line, report_year) as horizon_lag
    from factors
    window
        triangle as (partition by insurer_id, line, report_year order by from_lag),
        earlier as (triangle rows between unbounded preceding and 1 preceding),
        later as (triangle rows between 1 following and unbounded following)
),

last_two as (
    select
        * exclude (earlier_variances),
        earlier_variances[-2] as older,
        earlier_variances[-1] as newer
    from with_history
)

select
    insurer_id,
    line,
    report_year,
    from_lag,
    volume,
    factor,
    has_negative,
    later_growth,
    horizon_lag,
    coalesce(variance, {{ extrapolated_variance('older', 'newer', 'steps_beyond') }}) as variance
from last_two
