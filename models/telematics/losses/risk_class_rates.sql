-- A fold's rates rest on the driving of the other folds alone.
select
    times.fold,
    times.risk_class,
    sum(times.seconds) as seconds,
    sum(times.seconds * cells.loss_probability) / sum(times.seconds) as accident_rate,
    sum(times.seconds * cells.loss_probability * cells.shape * cells.scale) / sum(times.seconds)
        as loss_rate
from {{ ref('device_cells') }} as times
inner join {{ ref('loss_cells') }} as cells using (fold, risk_class, symbol)
inner join {{ ref('device_folds') }} as folds using (device_number)
where times.fold <> folds.fold
group by times.fold, times.risk_class
