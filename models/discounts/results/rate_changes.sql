with bands as (
    select
        cast(edge as double) as change_from,
        cast(lead(edge) over (order by edge) as double) as change_below
    from unnest([-1, -0.5, -0.25, -0.1, -0.05, 0.05, 0.1, 0.25, 0.5, 1]) as edges (edge)
)

select
    bands.change_from,
    bands.change_below,
    cast(count(*) as integer) as policies,
    {{ steady_sum('premiums.current_premium') }} as current_premium,
    {{ steady_sum('premiums.indicated_premium') }} as indicated_premium
from {{ ref('policy_premiums') }} as premiums
asof inner join bands on premiums.rate_change >= bands.change_from
where premiums.is_current and premiums.rate_change is not null
group by bands.change_from, bands.change_below
order by bands.change_from
