with driven as (
    select
        device_number,
        sum(seconds) as seconds
    from {{ ref('trip_spans') }}
    group by device_number
),

classified as (
    select
        fold,
        device_number,
        risk_class,
        sum(seconds) as seconds
    from {{ ref('device_cells') }}
    group by fold, device_number, risk_class
)

-- The seconds of a crash are spread over the classes as the device's other seconds are.
select
    classified.fold,
    classified.device_number,
    classified.risk_class,
    driven.seconds * classified.seconds
    / sum(classified.seconds) over (partition by classified.fold, classified.device_number)
        as seconds
from classified
inner join driven using (device_number)
