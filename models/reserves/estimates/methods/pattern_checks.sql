with origins as (
    select
        valuation_id,
        measure,
        bool_or(amount < 0) as has_negative,
        bool_or(months_stale > 0) as is_stale,
        bool_or(is_extrapolated) as is_extrapolated,
        bool_or(amount = 0 and developed < 0.5 and coalesce(earned_premium > 0, true))
            as has_empty_origin,
        max(if(amount <> 0 or earned_premium > 0, 1 / developed, null)) as largest_factor
    from {{ ref('origin_positions') }}
    group by all
),

steps as (
    select
        ahead.valuation_id,
        ahead.measure,
        bool_or(steps.has_negative) as has_negative,
        max(abs(ahead.amount) / steps.volume) filter (steps.factor <> 1) as leverage
    from {{ ref('origin_steps') }} as ahead
    inner join {{ ref('pattern_steps') }} as steps using (pattern_id, from_age)
    where steps.source = 'average'
    group by all
),

tails as (
    select
        valuation_id,
        measure,
        min(doubt) as doubt
    from {{ ref('tails') }}
    group by all
),

overrides as (
    select distinct
        valuation_id,
        measure,
        true as is_overridden
    from {{ ref('applied_selections') }}
)

select
    valuation_id,
    measure,
    origins.has_negative or coalesce(steps.has_negative, false) as has_negative,
    steps.leverage,
    origins.largest_factor,
    coalesce(overrides.is_overridden, false) as is_overridden,
    origins.is_stale,
    origins.has_empty_origin,
    coalesce(
        if(
            origins.is_extrapolated,
            'An origin is younger than the first factor. Select a factor for its age.',
            null
        ),
        tails.doubt
    ) as pattern_doubt
from origins
left join steps using (valuation_id, measure)
left join tails using (valuation_id, measure)
left join overrides using (valuation_id, measure)
