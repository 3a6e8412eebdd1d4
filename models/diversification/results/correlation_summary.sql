with summaries as (
    select
        window_id,
        number_a,
        number_b,
        cast(count(*) as integer) as correlations,
        {{ center_and_spread('correlation') }},
        cast(sum(pairs) as bigint) as total_pairs,
        avg(pairs) as mean_pairs,
        weighted_avg(correlation, pairs) as weighted_mean,
        max(pairs) as most_pairs
    from {{ ref('line_correlations') }}
    group by window_id, number_a, number_b
),

details as (
    select
        r.window_id,
        r.number_a,
        r.number_b,
        sqrt(weighted_avg(pow(r.correlation - s.weighted_mean, 2), r.pairs)) as weighted_std_dev,
        max(r.pairs) filter (r.correlation = s.minimum) as pairs_at_minimum,
        max(r.pairs) filter (r.correlation = s.maximum) as pairs_at_maximum,
        avg(r.correlation) filter (r.pairs = s.most_pairs) as correlation_at_most_pairs
    from {{ ref('line_correlations') }} as r
    inner join summaries as s using (window_id, number_a, number_b)
    group by r.window_id, r.number_a, r.number_b
),

lines as (
    select distinct
        line_number,
        line
    from {{ ref('parts') }}
)

select
    windows.year,
    a.line as line_a,
    b.line as line_b,
    summaries.* exclude (window_id, number_a, number_b),
    medians.weighted_median,
    details.* exclude (window_id, number_a, number_b)
from summaries
inner join details using (window_id, number_a, number_b)
inner join {{ ref('weighted_medians') }} as medians using (window_id, number_a, number_b)
inner join {{ ref('risk_windows') }} as windows using (window_id)
inner join lines as a on summaries.number_a = a.line_number
inner join lines as b on summaries.number_b = b.line_number
order by windows.year, a.line, b.line
