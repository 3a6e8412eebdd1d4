with formulas as (
    select * from {{ ref('frequency_formulas') }}
    where model = 4
),

fitted as (
    select
        formulas.held_out_fold,
        state_class,
        state,
        units.seconds,
        units.accidents,
        1e6 * {{ accident_rate() }} as rate
    from {{ ref('classified_states') }} as units
    inner join formulas using (state_class, behavior_class, state)
    where units.fold <> formulas.held_out_fold
),

means as (
    select
        held_out_fold,
        state_class,
        state,
        cast(sum(seconds) as bigint) as seconds,
        cast(sum(accidents) as bigint) as accidents,
        avg(rate) as simple_rate,
        sum(rate * seconds) / sum(seconds) as weighted_rate
    from fitted
    group by held_out_fold, state_class, state
)

select
    means.*,
    shares.stationary_share,
    shares.is_reducible
from means
inner join {{ ref('stationary_shares') }} as shares using (held_out_fold, state_class, state)
