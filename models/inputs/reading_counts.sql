{{ config(meta={'by_device': true}) }}

select
    device_id,
    excluded_by,
    count(*) as readings
from {{ ref('telematics_screened') }}
group by device_id, excluded_by
