with fitted as (
    select unnest(generate_series(0, states - 1)) as fitted_state from {{ ref('selected_hmm') }}
),

decoded as (
    select
        sums.fitted_state,
        cast(sum(sums.seconds) as bigint) as seconds,
        sum(sums.speeds_mph) / sum(sums.seconds) as mean_speed_mph
    from {{ ref('decoded_sums') }} as sums
    group by sums.fitted_state
)

-- A state that no second decodes to has no speed, and comes last.
select
    fitted.fitted_state,
    cast(row_number() over by_speed as integer) as state,
    coalesce(decoded.seconds, 0) as seconds,
    decoded.mean_speed_mph
from fitted
left join decoded on fitted.fitted_state = decoded.fitted_state
window by_speed as (order by round(decoded.mean_speed_mph, 6) nulls last, fitted.fitted_state)
