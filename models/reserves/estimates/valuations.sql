with dates as (
    select distinct
        insurer_id,
        line,
        valuation_date,
        cast({{ setting('valuation_date') }} as date) as asked_date
    from {{ ref('triangles') }}
    where paid_loss is not null or incurred_loss is not null
),

ranked as (
    select
        *,
        row_number() over newest_first - 1 as valuations_back,
        first(valuation_date) over newest_first as latest_date
    from dates
    where asked_date is null or valuation_date <= asked_date
    window newest_first as (partition by insurer_id, line order by valuation_date desc)
)

select
    cast(row_number() over (order by insurer_id, line, valuation_date) as integer) as valuation_id,
    insurer_id,
    line,
    valuation_date,
    valuations_back,
    valuations_back > 0 as is_backtest
from ranked
where
    valuations_back <= {{ setting('backtest_valuations') }}
    -- A triangle that stops a year or more before the date cannot say what was unpaid then.
    and (asked_date is null or last_day(latest_date + interval 1 year) > asked_date)
