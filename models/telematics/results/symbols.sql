with numbered as (
    select cast(unnest(range(32)) as integer) as symbol
    where exists (select 1 from {{ ref('trip_spans') }})
),

counts as (
    select
        symbol,
        cast(sum(seconds) as bigint) as seconds
    from {{ ref('symbol_counts') }}
    group by symbol
)

select
    symbol,
    symbol // 8 as band,
    symbol & 4 > 0 as is_hard_brake,
    symbol & 2 > 0 as is_big_turn,
    symbol & 1 > 0 as is_long_drive,
    coalesce(counts.seconds, 0) as seconds,
    threshold.degrees as big_turn_degrees
from numbered
left join counts using (symbol)
cross join {{ ref('turn_threshold') }} as threshold
order by symbol
