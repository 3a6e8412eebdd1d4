with fits as (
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
inner join {{ ref('fold_moves') }} as by_fold on fits.held_out_fold <> by_fold.fold
group by all
