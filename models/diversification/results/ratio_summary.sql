with writers as (
    select
        insurer_id,
        year,
        line
    from {{ ref('loss_ratios') }}
    group by insurer_id, year, rollup (line)
)

select
    ratios.year,
    coalesce(writers.line, 'all') as line,
    cast(count(*) as integer) as insurers,
    {{ center_and_spread('ratios.diversification_ratio') }}
from {{ ref('insurer_diversification') }} as ratios
inner join writers using (insurer_id, year)
where ratios.diversification_ratio is not null
group by ratios.year, writers.line
order by ratios.year, writers.line
