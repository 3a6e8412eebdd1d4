with lines as (
    select * from {{ ref('summed_lines') }}
),

sums as (
    select
        insurer_id,
        valuation_date,
        min(valuation_id) as valuation_id,
        count(*)::integer as lines,
        {{ net_sum('ultimate') }} as ultimate,
        {{ complete_sum('paid_loss') }} as paid_loss,
        {{ complete_sum('booked_reserve') }} as booked_reserve,
        if(count(*) > 1, avg(line_correlation order by valuation_id), null) as line_correlation,
        sum(abs(ultimate - coalesce(paid_loss, 0))) filter (reason is not null)
        > 0.1 * sum(abs(ultimate - coalesce(paid_loss, 0))) as has_doubtful_lines
    from lines
    group by insurer_id, valuation_date
),

written as (
    select
        insurer_id,
        count(*) filter (not {{ is_total('line') }}) as lines
    from {{ ref('valuations') }}
    where not is_backtest
    group by insurer_id
),

judged as (
    select
        sums.*,
        ranges.std_error,
        ranges.percentiles,
        case
            when sums.lines < written.lines then 'It lacks a line with no estimate at this date.'
            when sums.has_doubtful_lines then 'Over a tenth of it is in unreliable lines.'
        end as reason
    from sums
    inner join written using (insurer_id)
    inner join {{ ref('total_ranges') }} as ranges using (valuation_id)
)

select
    insurer_id,
    valuation_date,
    lines,
    ultimate - paid_loss as unpaid,
    {% for percentile in [5, 50, 95] %}
        percentiles[{{ percentile }}] - paid_loss as unpaid_p{{ percentile }},
    {% endfor %}
    ultimate,
    percentiles[5] as ultimate_p5,
    percentiles[95] as ultimate_p95,
    std_error,
    line_correlation,
    booked_reserve,
    {{ percentile_of('paid_loss + booked_reserve', 'percentiles') }} as booked_percentile,
    reason is null as is_reliable,
    reason
from judged
order by insurer_id, valuation_date
