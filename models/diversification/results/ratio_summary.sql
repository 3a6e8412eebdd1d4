with writers as (
    select
        insurer_id,
        year,
        coalesce(line, 'all') as line
    from {{ ref('loss_ratios') }} as written
    group by insurer_id, year, rollup (written.line)
)

select
    ratios.year,
    writers.line,
    cast(count(*) as integer) as insurers,
    {{ center_and_spread('ratios.diversification_ratio') }}
from {{ ref('insurer_diversification') }} as ratios
inner join writers using (insurer_id, year)
where ratios.diversification_ratio is not null
group by ratios.year, writers.line
order by ratios.year, writers.line
