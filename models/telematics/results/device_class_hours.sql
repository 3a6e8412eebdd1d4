select
    devices.device_id,
    cast(times.risk_class as integer) as risk_class,
    times.seconds / 3600 as hours
from {{ ref('device_class_seconds') }} as times
inner join {{ ref('devices') }} as devices using (device_number)
where times.fold = 0
order by devices.device_id, times.risk_class
