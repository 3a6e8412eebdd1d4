with positions as (
    select
        *,
        percent_rank() over (partition by valuation_id, measure order by origin_date) <= 0.5
            as is_older
    from {{ ref('origin_positions') }}
    where earned_premium > 0
),

ratios as (
    select
        valuation_id,
        measure,
        sum(amount) filter (developed is not null)
        / nullif(sum(earned_premium * developed), 0) as cape_cod,
        sum(ultimate) filter (is_older)
        / sum(earned_premium) filter (is_older and ultimate is not null) as of_older_origins
    from positions
    group by all
)

select
    valuation_id,
    measure,
    cape_cod,
    -- One expectation serves both measures. Incurred losses are nearer to their ultimate.
    first(of_older_origins ignore nulls) over (
        partition by valuation_id order by measure = 'incurred' desc
        rows between unbounded preceding and unbounded following
    ) as loss_ratio
from ratios
