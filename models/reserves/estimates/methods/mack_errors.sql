with steps as (
    select * from {{ ref('pattern_steps') }}
),

-- Summed by step, the covariances between origins are the square of one total. So the formulas
-- for an origin also give the total, whose row has no origin.
exposures as (
    select
        pattern_id,
        from_age,
        ahead.origin_date,
        {{ steady_sum(
            'ahead.share_ahead * power(abs(ahead.amount), 2 - coalesce(steps.weight_power, 1))'
        ) }} as process,
        {{ steady_sum('(ahead.share_ahead - ahead.share_after_a_year) * ahead.amount') }} as soon,
        {{ steady_sum('ahead.share_after_a_year * ahead.amount') }} as later,
        bool_and(coalesce(ahead.amount > 0, false)) as is_positive
    from {{ ref('origin_steps') }} as ahead
    inner join steps using (pattern_id, from_age)
    group by grouping sets ((pattern_id, from_age, ahead.origin_date), (pattern_id, from_age))
),

terms as (
    select
        steps.valuation_id,
        steps.measure,
        own.origin_date,
        if(own.is_positive, power(steps.developed_to, -2), null) as scale,
        scale * (
            steps.variance * own.process + steps.factor_variance * power(own.soon + own.later, 2)
        ) as squared_error,
        -- Merz and Wüthrich (2008): next year's links move a factor by their share of its volume.
        own.later / (steps.variance / nullif(steps.factor_variance, 0) + total.soon) as pull,
        scale * if(
            steps.variance = 0,
            0,
            steps.variance * (own.soon + 2 * own.soon * pull + total.soon * power(pull, 2))
            + steps.factor_variance * power(own.soon + total.soon * pull, 2)
        ) as one_year_squared_error
    from exposures as own
    inner join exposures as total using (pattern_id, from_age)
    inner join steps using (pattern_id, from_age)
    where total.origin_date is null
),

errors as (
    select
        valuation_id,
        measure,
        origin_date,
        if(count(squared_error) = count(*), {{ steady_sum('squared_error') }}, null)
            as squared_error,
        if(
            bool_and(coalesce(one_year_squared_error >= 0, false)),
            {{ steady_sum('one_year_squared_error') }},
            null
        ) as one_year_squared_error
    from terms
    group by all
)

select
    valuation_id,
    measure,
    origin_date,
    sqrt(squared_error) as std_error,
    -- Their formula is for the volume-weighted average alone.
    if({{ setting('link_average') }} = 'volume', sqrt(one_year_squared_error), null)
        as one_year_std_error
from errors
