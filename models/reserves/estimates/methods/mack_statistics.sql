with valuations as (
    select * from {{ ref('valuations') }}
    where not is_backtest
),

links as (
    select
        *,
        median(ratio) over (partition by pattern_id, from_age) as middle
    from {{ ref('links') }}
    where
        valuation_id in (select valuations.valuation_id from valuations)
        and ratio is not null and not spans_gap and not is_excluded
),

-- Mack (1994), appendix H: under no calendar effect, a diagonal's large and small links are tosses
-- of a coin.
diagonals as (
    select
        valuation_id,
        measure,
        count(*) as links,
        least(count(*) filter (ratio > middle), count(*) filter (ratio < middle)) as fewer
    from links
    where ratio <> middle
    group by valuation_id, measure, cell_date
),

moments as (
    select
        *,
        (links - 1) // 2 as half,
        links * exp(lgamma(links) - lgamma(half + 1) - lgamma(links - half) - links * ln(2)) as gap,
        links / 2 - gap as expected,
        links * (links - 1) / 4 - gap * (links - 1) + expected - power(expected, 2) as variance
    from diagonals
    where links > 1
),

pairs as (
    select
        earlier.valuation_id,
        earlier.measure,
        earlier.pattern_id,
        earlier.from_age,
        {% for side in ['earlier', 'later'] %}
            -- Equal ratios share the mean of their ranks.
            (
                rank() over (step order by {{ side }}.ratio)
                + count(*) over (step order by {{ side }}.ratio)
            ) / 2 as {{ side }}_rank,
        {% endfor %}
        earlier.origin_date
    from links as earlier
    inner join links as later
        on
            earlier.pattern_id = later.pattern_id
            and earlier.origin_date = later.origin_date
            and earlier.to_age = later.from_age
    window step as (partition by earlier.pattern_id, earlier.from_age)
),

-- Appendix G: Spearman's correlation of each step's links with the next step's. Links that are all
-- equal have no order to compare.
correlations as (
    select
        valuation_id,
        measure,
        count(*) - 1 as weight,
        corr(earlier_rank, later_rank order by origin_date) as correlation
    from pairs
    group by valuation_id, measure, pattern_id, from_age
    having min(earlier_rank) < max(earlier_rank) and min(later_rank) < max(later_rank)
)

select
    valuation_id,
    measure,
    'calendar_effect' as test,
    sum(fewer)::double as statistic,
    {{ steady_sum('expected') }} as expected,
    sqrt({{ steady_sum('variance') }}) as std_error
from moments
group by all
union all
select
    valuation_id,
    measure,
    'correlation' as test,
    {{ steady_sum('weight * correlation') }} / sum(weight) as statistic,
    0 as expected,
    sqrt(1 / sum(weight)) as std_error
from correlations
group by all
