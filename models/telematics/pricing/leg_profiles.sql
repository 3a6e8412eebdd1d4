-- Leg 0 is the whole of a real trip. It is classified and priced, but nothing is fitted to it.
with parts as (
    select * from {{ ref('leg_states') }}
    union all by name
    select
        *,
        0 as leg,
        0 as accidents
    from {{ ref('driven_states') }}
),

totals as (
    select
        trip_number,
        leg,
        {{ behavior_sums() }},
        cast(sum(accidents) as integer) as accidents,
        list(state) as visited,
        list(seconds) as stays,
        (select generate_series(1, hmm.states) from {{ ref('selected_hmm') }} as hmm) as numbers
    from parts
    group by trip_number, leg
)

select
    * exclude (visited, stays, numbers),
    list_transform(numbers, lambda n: coalesce(stays[list_position(visited, n)], 0) / seconds)
        as state_shares,
    [
        (seconds - band_1_seconds - band_2_seconds - band_3_seconds) / seconds,
        band_1_seconds / seconds,
        band_2_seconds / seconds,
        band_3_seconds / seconds,
        hard_brakes / seconds,
        big_turns / seconds
    ] as behavior_shares
from totals
