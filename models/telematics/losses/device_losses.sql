with driven as (
    select
        device_id,
        sum(seconds) / 3600 as hours,
        sum(miles) as miles
    from {{ ref('trips') }}
    group by device_id
),

expected as (
    select
        times.device_number,
        sum(times.seconds * rates.loss_rate) filter (times.fold = 0) as expected_loss,
        sum(times.seconds * rates.loss_rate) filter (times.fold = folds.fold)
            as out_of_fold_expected_loss
    from {{ ref('device_class_seconds') }} as times
    inner join {{ ref('risk_class_rates') }} as rates using (fold, risk_class)
    inner join {{ ref('device_folds') }} as folds using (device_number)
    group by times.device_number
),

given as (
    select
        device_number,
        loss
    from {{ ref('loss_legs') }}
    where loss <> 0

    union all

    select
        folds.device_number,
        coalesce(accidents.loss_amount, cast('nan' as double)) as loss
    from {{ ref('matched_accidents') }} as accidents
    inner join {{ ref('device_folds') }} as folds using (device_id)
    where accidents.excluded_by = 'date_only' and coalesce(accidents.loss_amount > 0, true)
),

losses as (
    select
        device_number,
        if(isnan(loss), avg(loss) filter (isfinite(loss)) over (), loss) as loss
    from given
),

actual as (
    select
        device_number,
        sum(loss) as actual_loss
    from losses
    group by device_number
)

select
    driven.*,
    folds.fold,
    expected.expected_loss,
    expected.out_of_fold_expected_loss,
    coalesce(actual.actual_loss, 0) as actual_loss
from driven
inner join {{ ref('device_folds') }} as folds using (device_id)
inner join expected using (device_number)
left join actual using (device_number)
