with rates as (
    select * from {{ ref('running_rates') }}
),

devices as (
    select
        exposure.device_id,
        exposure.clustering,
        sum(exposure.seconds) as seconds,
        sum(exposure.accidents) as accidents,
        sum(exposure.seconds * in_fold.rate) as expected,
        sum(exposure.seconds * held_out.rate) as out_of_fold_expected,
        2 * sum(
            exposure.seconds * (held_out.rate - held_out.fleet_rate)
            - exposure.accidents * ln(held_out.rate / held_out.fleet_rate)
        ) as deviance_difference
    from {{ ref('running_exposure') }} as exposure
    inner join rates as in_fold using (clustering, class)
    left join rates as held_out
        on
            exposure.clustering = held_out.clustering
            and exposure.class = held_out.class
            and exposure.fold = held_out.held_out_fold
    where in_fold.held_out_fold = 0
    group by exposure.device_id, exposure.clustering
)

select
    *,
    -- It is false if one fold has all the accidents.
    count(out_of_fold_expected) over fleet = count(*) over fleet as is_scored,
    expected / seconds / (sum(expected) over fleet / sum(seconds) over fleet) as relativity,
    out_of_fold_expected / seconds
    / (sum(out_of_fold_expected) over fleet / sum(seconds) over fleet) as out_of_fold_relativity
from devices
window fleet as (partition by clustering)
