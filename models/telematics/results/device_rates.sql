with rates as (
    select * from {{ ref('fold_class_rates') }}
),

-- A class may occur in one fold alone. Out of fold, it then gets the mean of the others.
means as (
    select
        held_out_fold,
        sum(seconds * weighted_rate) / sum(seconds) as weighted_rate
    from rates
    group by held_out_fold
),

totals as (
    select
        trips.device_id,
        folds.fold,
        folds.accidents + coalesce(own.date_only_accidents, 0) as accidents,
        count(*) as trips,
        sum(trips.seconds) as seconds,
        sum(trips.miles) as miles,
        sum(trips.seconds * in_fold.simple_rate) / 1e6 as simple_expected,
        sum(trips.seconds * in_fold.weighted_rate) / 1e6 as expected,
        sum(trips.seconds * coalesce(held_out.weighted_rate, means.weighted_rate)) / 1e6
            as out_of_fold_expected,
        running.relativity as running_relativity,
        if(running.is_scored, running.out_of_fold_relativity, null)
            as out_of_fold_running_relativity
    from {{ ref('trips') }} as trips
    inner join {{ ref('trip_classes') }} as classes on trips.trip_id = classes.trip_id
    inner join {{ ref('device_folds') }} as folds on trips.device_id = folds.device_id
    left join {{ ref('device_accidents') }} as own on trips.device_id = own.device_id
    inner join rates as in_fold
        on in_fold.held_out_fold = 0 and classes.state_class = in_fold.state_class
    left join rates as held_out
        on folds.fold = held_out.held_out_fold and classes.state_class = held_out.state_class
    left join means on folds.fold = means.held_out_fold
    left join {{ ref('running_devices') }} as running
        on trips.device_id = running.device_id and running.clustering = 'state'
    group by all
)

select
    device_id,
    cast(trips as integer) as trips,
    cast(seconds as bigint) as seconds,
    miles,
    if({{ is_simulated() }}, null, cast(accidents as integer)) as accidents,
    expected as expected_accidents,
    simple_expected as simple_expected_accidents,
    1e6 * expected / seconds as rate_per_million_seconds,
    expected / seconds / (sum(expected) over () / sum(seconds) over ()) as relativity,
    fold,
    out_of_fold_expected as out_of_fold_expected_accidents,
    out_of_fold_expected / seconds / (sum(out_of_fold_expected) over () / sum(seconds) over ())
        as out_of_fold_relativity,
    running_relativity,
    out_of_fold_running_relativity,
    {{ is_simulated() }} as is_simulated
from totals
order by device_id
