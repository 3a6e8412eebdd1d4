with over_time as (
    select
        part_a,
        part_b,
        avg(correlation) as mean_correlation,
        stddev_samp(correlation) as std_dev,
        cast(count(*) as integer) as years,
        avg(pairs) as mean_pairs
    from {{ ref('part_correlations') }}
    group by part_a, part_b
)

select
    a.line as line_a,
    b.line as line_b,
    cast(row_number() over largest_first as integer) as rank,
    a.state as state_a,
    b.state as state_b,
    over_time.mean_correlation,
    over_time.std_dev,
    over_time.years,
    over_time.mean_pairs
from over_time
inner join {{ ref('parts') }} as a on over_time.part_a = a.part
inner join {{ ref('parts') }} as b on over_time.part_b = b.part
where a.market = 'state_page'
window
    largest_first as (
        partition by a.line, b.line
        order by
            {{ rounded_for_ranking('over_time.mean_correlation') }} desc, a.state asc, b.state asc
    )
qualify rank <= {{ setting('top_correlations') }}
order by a.line, b.line, rank
