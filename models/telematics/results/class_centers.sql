with centers as (
    select
        clustering,
        selection.is_simulated,
        generate_subscripts(trials.centers, 1) as class,
        unnest(trials.centers) as center
    from {{ ref('class_trials') }} as trials
    inner join {{ ref('class_selection') }} as selection using (clustering, classes)
    where selection.is_selected
),

shares as (
    select
        *,
        generate_subscripts(center, 1) as place,
        unnest(center) as share
    from centers
)

select
    clustering,
    cast(class as integer) as class,
    if(
        clustering = 'state',
        'state_' || place,
        ['band_0', 'band_1', 'band_2', 'band_3', 'hard_brake', 'big_turn'][place]
    ) as feature,
    share,
    is_simulated
from shares
order by clustering, class, place
