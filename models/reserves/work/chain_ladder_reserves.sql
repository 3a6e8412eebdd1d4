with steps as (
    select * from {{ ref('chain_ladder_steps') }}
),

-- A factor multiplies, so an accident year with nothing paid stays at nothing.
open_years as (
    select * from {{ ref('reserve_cells') }}
    where paid_loss <> 0
),

projections as (
    select
        insurer_id,
        line,
        report_year,
        steps.from_lag,
        open_years.paid_loss * coalesce(product(steps.factor) over (
            partition by insurer_id, line, report_year, open_years.accident_year
            order by steps.from_lag rows between unbounded preceding and 1 preceding
        ), 1) as projected_paid
    from open_years
    inner join steps using (insurer_id, line, report_year)
    where steps.from_lag >= open_years.development_lag
),

-- Summed by step, Mack's covariances between accident years are the square of one total.
exposures as (
    select
        insurer_id,
        line,
        report_year,
        from_lag,
        sum(projected_paid) as paid,
        bool_or(projected_paid < 0) as has_negative,
        max(abs(projected_paid)) as largest_paid
    from projections
    group by insurer_id, line, report_year, from_lag
),

terms as (
    select
        steps.*,
        -- Past the horizon no payment has ever been seen to move, so the projection ends there.
        exposures.paid is null
        or (steps.from_lag >= steps.horizon_lag and steps.factor = 1) as is_idle,
        case
            when is_idle then 0
            when steps.volume > 0 then exposures.paid * (steps.factor - 1)
        end as payments,
        case
            when is_idle then 0
            when steps.volume > 0 and not exposures.has_negative
                then
                    steps.variance * power(steps.later_growth, 2)
                    * (exposures.paid + power(exposures.paid, 2) / steps.volume)
        end as squared_error,
        not is_idle and (steps.has_negative or exposures.has_negative) as rests_on_negative,
        if(steps.factor = 1, null, exposures.largest_paid / nullif(steps.volume, 0)) as leverage
    from steps
    left join exposures using (insurer_id, line, report_year, from_lag)
)

select
    insurer_id,
    line,
    report_year,
    horizon_lag,
    case when count(payments) = count(*) then sum(payments) end as reserve,
    case when count(squared_error) = count(*) then sqrt(sum(squared_error)) end as std_error,
    bool_or(rests_on_negative) as has_negative,
    max(leverage) as leverage,
    max(factor * later_growth) filter (not is_idle) as largest_factor
from terms
where horizon_lag is not null
group by insurer_id, line, report_year, horizon_lag
