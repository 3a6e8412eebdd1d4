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
        {{ steady_sum('if(developed is not null, amount, null)') }}
        / nullif({{ steady_sum('earned_premium * developed') }}, 0) as cape_cod,
        {{ steady_sum('if(is_older, ultimate, null)') }}
        / {{ steady_sum('if(is_older and ultimate is not null, earned_premium, null)') }}
            as of_older_origins
    from positions
    group by all
)

select
    valuation_id,
    measure,
    cape_cod,
    -- One expectation serves both measures. Incurred losses are nearer to their ultimate.
    first(of_older_origins ignore nulls) over preferred as loss_ratio,
    first(if(of_older_origins is null, null, measure) ignore nulls) over preferred as ratio_measure
from ratios
window preferred as (
    partition by valuation_id order by measure = 'incurred' desc
    rows between unbounded preceding and unbounded following
)
