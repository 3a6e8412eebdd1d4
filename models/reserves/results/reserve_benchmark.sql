with cells as (
    select * from {{ ref('reserve_cells') }}
    where incurred_loss is not null or paid_loss is not null
),

-- A sum that passed over a missing amount would look like a smaller reserve.
books as (
    select
        insurer_id,
        line,
        report_year,
        count(*) as accident_years,
        sum(paid_loss) as paid_loss,
        sum(earned_premium) as earned_premium,
        count(paid_loss) = count(*) as is_paid_known,
        case when count(reserve) = count(*) then sum(reserve) end as booked_reserve,
        case
            when count(realized_reserve) = count(*) then sum(realized_reserve)
        end as realized_reserve,
        case
            when count(realized_payments) = count(*) then sum(realized_payments)
        end as realized_payments
    from cells
    group by insurer_id, line, report_year
),

reserves as (
    select
        books.*,
        ladder.* exclude (insurer_id, line, report_year, reserve, std_error),
        if(books.is_paid_known and isfinite(ladder.reserve), ladder.reserve, null) as reserve,
        if(books.is_paid_known and isfinite(ladder.std_error), ladder.std_error, null) as std_error
    from books
    left join {{ ref('chain_ladder_reserves') }} as ladder using (insurer_id, line, report_year)
),

judged as (
    select
        *,
        if(reserve is null, 'There is no chain-ladder reserve.', {{ doubt(
            reserve='reserve',
            held='booked_reserve',
            std_error='std_error',
            loss_ratio='(paid_loss + reserve) / nullif(greatest(earned_premium, 0), 0)',
            has_negative='has_negative',
            leverage='leverage',
            largest_factor='largest_factor'
        ) }}) as reason
    from reserves
)

select
    insurer_id,
    line,
    report_year,
    booked_reserve,
    reserve as chain_ladder_reserve,
    std_error as mack_std_error,
    realized_reserve,
    realized_payments,
    cast(horizon_lag as integer) as horizon_lag,
    cast(accident_years as integer) as accident_years,
    reason is null as is_reliable,
    reason
from judged
order by insurer_id, line, report_year
