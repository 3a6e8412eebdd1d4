with fitted as (
    select unnest(generate_series(0, states - 1)) as fitted_state from {{ ref('selected_hmm') }}
),

decoded as (
    select
        fitted_state,
        count(*) as seconds,
        avg(speed_mph) as mean_speed_mph
    from {{ ref('decoded_seconds') }}
    group by fitted_state
)

-- A state that no second decodes to has no speed, and comes last.
select
    fitted_state,
    cast(row_number() over (order by round(mean_speed_mph, 6) nulls last, fitted_state) as integer)
        as state,
    coalesce(seconds, 0) as seconds,
    mean_speed_mph
from fitted
left join decoded using (fitted_state)
