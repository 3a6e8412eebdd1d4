with exposure as (
    select * from {{ ref('running_exposure') }}
),

folds as (
    select fold as held_out_fold from exposure
    union
    select 0 as held_out_fold
),

classes as (
    select
        folds.held_out_fold,
        exposure.clustering,
        exposure.class,
        sum(if(exposure.fold = folds.held_out_fold, 0, exposure.seconds)) as seconds,
        sum(if(exposure.fold = folds.held_out_fold, 0, exposure.accidents)) as accidents
    from exposure
    cross join folds
    group by folds.held_out_fold, exposure.clustering, exposure.class
)

select
    *,
    sum(accidents) over fit / sum(seconds) over fit as fleet_rate,
    -- One more accident, at the fleet's rate, keeps a class without any from being free.
    (accidents + 1) / (seconds + 1 / fleet_rate) as rate
from classes
window fit as (partition by held_out_fold, clustering)
qualify sum(accidents) over fit > 0
