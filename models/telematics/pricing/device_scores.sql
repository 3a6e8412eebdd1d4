with legs as (
    select
        *,
        2 * (if(accidents > 0, accidents * ln(accidents / expected), 0) - accidents + expected)
            as deviance,
        -- Legs that are alike must tie, whatever the last digit of their sums.
        round(ln(expected / seconds), 10) as log_rate
    from {{ ref('held_out_legs') }}
),

-- Gini's index sets each accident against each second, and asks which had the higher rate.
compared as (
    select
        *,
        accidents * (sum(seconds) over up_to - sum(seconds) over from_on) as won_by_accidents,
        seconds * (sum(accidents) over from_on - sum(accidents) over up_to) as won_over_seconds
    from legs
    window
        up_to as (partition by model order by log_rate),
        from_on as (
            partition by model order by log_rate range between current row and unbounded following
        )
),

devices as (
    select
        model,
        device_number,
        count(*) as legs,
        sum(seconds) as seconds,
        sum(accidents) as accidents,
        sum(deviance) as deviance,
        (sum(accidents) - sum(expected)) ** 2 as squared_error,
        sum(won_by_accidents) as won_by_accidents,
        sum(won_over_seconds) as won_over_seconds
    from compared
    group by model, device_number
),

totals as (
    select
        *,
        sum(seconds) over whole * sum(accidents) over whole as pairs,
        sum(deviance) over whole / sum(legs) over whole as mean_deviance,
        avg(squared_error) over whole as device_squared_error,
        sum(won_by_accidents) over whole / pairs as gini
    from devices
    window whole as (partition by model)
)

-- An influence is what the device adds to a score, to first order. Devices are independent, so
-- the variance of a score, or of a difference, is the sum of the squares.
select
    model,
    device_number,
    legs,
    accidents,
    mean_deviance,
    device_squared_error,
    gini,
    (deviance - mean_deviance * legs) / sum(legs) over whole as mean_deviance_influence,
    (squared_error - device_squared_error) / count(*) over whole as device_squared_error_influence,
    (won_by_accidents + won_over_seconds) / pairs
    - gini * (accidents / sum(accidents) over whole + seconds / sum(seconds) over whole)
        as gini_influence
from totals
window whole as (partition by model)
