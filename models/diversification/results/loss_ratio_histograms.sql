with bins as (
    select
        unnest(generate_series(0, histogram_bins)) as bin,
        histogram_bins as last_bin,
        histogram_limit
    from {{ ref('settings') }}
),

counts as (
    select
        line,
        state,
        -- 0.35 belongs in the bin that starts at 0.35, whatever its last binary digit.
        least(
            floor(
                loss_ratio * {{ setting('histogram_bins') }} / {{ setting('histogram_limit') }}
                + 1e-9
            ),
            {{ setting('histogram_bins') }}
        ) as bin,
        count(*) as observations
    from {{ ref('described_ratios') }}
    group by all
)

select
    summary.line,
    summary.state,
    bins.bin * bins.histogram_limit / bins.last_bin as bin_low,
    case
        when bins.bin < bins.last_bin then (bins.bin + 1) * bins.histogram_limit / bins.last_bin
    end as bin_high,
    coalesce(counts.observations, 0) as observations,
    coalesce(counts.observations, 0) / summary.observations as share
from {{ ref('loss_ratio_summary') }} as summary
cross join bins
left join counts
    on summary.line = counts.line and summary.state = counts.state and bins.bin = counts.bin
order by summary.line, summary.state, bins.bin
