with links as (
    select * from {{ ref('links') }}
    where not spans_gap
),

-- Zero is a value: a link from nothing still counts in the sums, though it has no ratio.
totals as (
    select
        pattern_id,
        from_age,
        count(*) as links,
        {{ net_sum('amount_before') }} as volume,
        {{ net_sum('amount_after') }} as volume_after,
        bool_and(amount_after = amount_before) as is_still,
        bool_or(least(amount_before, amount_after) < 0) as has_negative,
        if(volume > 0, volume_after / volume, null) as volume_average,
        list_sort(list(ratio) filter (ratio is not null)) as ratios,
        list_avg(ratios) as simple_average,
        if(len(ratios) > 2, list_avg(ratios[2:-2]), simple_average) as medial_average,
        if(
            ratios[1] > 0, exp(list_avg([ln(greatest(one, 1e-300)) for one in ratios])), null
        ) as geometric_average,
        {{ steady_sum('amount_before * amount_after') }}
        / nullif({{ steady_sum('amount_before * amount_before') }}, 0) as regression_average,
        {{ setting('link_average') }} as kind
    from links
    where is_used
    group by pattern_id, from_age
),

chosen as (
    select
        *,
        case kind
            when 'volume' then volume_average
            when 'simple' then simple_average
            when 'medial' then medial_average
            when 'geometric' then geometric_average
            when 'regression' then regression_average
        end as average,
        -- A factor that is not positive would flip or erase every later origin's losses.
        case when is_still then 1 when average > 0 then average end as factor,
        -- Mack (1999) weights a ratio by the amount before it, to this power.
        case kind when 'volume' then 1 when 'regression' then 2 else 0 end as weight_power
    from totals
),

variances as (
    select
        pattern_id,
        from_age,
        {% set weight = 'power(links.amount_before, chosen.weight_power)' %}
        {{ steady_sum(weight) }} as weight,
        {{ steady_sum(weight ~ ' * power(links.ratio - chosen.factor, 2)') }}
        / nullif(count(*) - 1, 0) as variance
    from links
    inner join chosen using (pattern_id, from_age)
    where links.is_used and links.ratio is not null
    group by pattern_id, from_age
)

select
    chosen.*,
    variances.weight,
    -- Where nothing was ever there and nothing came, nothing varies.
    if(chosen.is_still and variances.weight is null, 0, variances.variance) as variance
from chosen
left join variances using (pattern_id, from_age)
