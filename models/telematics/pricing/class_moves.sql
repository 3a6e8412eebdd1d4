with by_fold as (
    select
        legs.fold,
        legs.state_class,
        moves.state,
        moves.next_state,
        sum(moves.seconds) as seconds
    from {{ ref('leg_moves') }} as moves
    inner join {{ ref('classified_legs') }} as legs using (trip_number, leg)
    group by all
),

fits as (
    select held_out_fold from {{ ref('frequency_fits') }}
    where model = 4
)

select
    fits.held_out_fold,
    by_fold.state_class,
    by_fold.state,
    by_fold.next_state,
    cast(sum(by_fold.seconds) as bigint) as seconds
from fits
inner join by_fold on fits.held_out_fold <> by_fold.fold
group by all
