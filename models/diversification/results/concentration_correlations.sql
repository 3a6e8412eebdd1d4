with ratios as (
    select * from {{ ref('insurer_diversification') }}
    where diversification_ratio is not null
)

select
    coalesce(cast(year as varchar), 'all') as period,
    cast(count(*) as integer) as observations,
    {{ correlation('diversification_ratio', 'hhi_line') }} as ratio_with_hhi_line,
    {{ correlation('diversification_ratio', 'hhi_state') }} as ratio_with_hhi_state,
    {{ correlation('hhi_line', 'hhi_state') }} as hhi_line_with_hhi_state
from ratios
group by rollup (year)
having count(*) > 0
order by period
