with steps as (
    select
        pattern_id,
        valuation_id,
        measure,
        unnest(range(first_age, last_age, step_months)) as from_age,
        step_months
    from {{ ref('patterns') }}
),

averages as (
    select * from {{ ref('link_averages') }}
),

selected as (
    select
        valuation_id,
        measure,
        age_months as from_age,
        value as factor
    from {{ ref('applied_selections') }}
    where selection = 'factor'
),

spans as (
    select
        pattern_id,
        from_age,
        to_age,
        {{ net_sum('amount_before') }} as volume,
        {{ net_sum('amount_after') }} / volume as ratio
    from {{ ref('links') }}
    where spans_gap and not is_excluded
    group by all
    having volume > 0 and ratio > 0
),

-- Steps that only a link across a gap covers share what the known steps leave of its ratio.
bridges as (
    select
        steps.pattern_id,
        steps.from_age,
        spans.from_age as span_from,
        spans.to_age - spans.from_age as span_months,
        power(
            spans.ratio / coalesce(product(averages.factor) over span, 1),
            1 / (count(*) filter (averages.factor is null) over span)
        ) as factor
    from spans
    inner join steps
        on
            spans.pattern_id = steps.pattern_id
            and spans.from_age <= steps.from_age
            and spans.to_age > steps.from_age
    left join averages
        on steps.pattern_id = averages.pattern_id and steps.from_age = averages.from_age
    window
        span as (
            partition by spans.pattern_id, spans.from_age, spans.to_age
            order by steps.from_age rows between unbounded preceding and unbounded following
        )
    qualify averages.links is null
),

bridged as (
    select
        pattern_id,
        from_age,
        arg_min(factor, (span_months, span_from)) as factor
    from bridges
    group by all
)

select
    steps.*,
    coalesce(selected.factor, averages.factor, bridged.factor) as factor,
    coalesce(averages.factor, bridged.factor) as computed_factor,
    case
        when selected.factor is not null then 'selected'
        when averages.factor is not null then 'average'
        when bridged.factor is not null then 'bridged'
    end as source,
    -- Growth from nothing has no factor, but it does say that nothing had emerged before.
    coalesce(
        1 / coalesce(selected.factor, averages.factor, bridged.factor),
        if(averages.volume = 0 and averages.volume_after > 0, 0, null)
    ) as inverse_factor,
    averages.volume,
    averages.weight,
    averages.weight_power,
    averages.variance,
    averages.has_negative
from steps
left join averages using (pattern_id, from_age)
left join bridged using (pattern_id, from_age)
left join selected using (valuation_id, measure, from_age)
