{{ config(meta={'by_device': true, 'needs_shards_if': 'store_positions'}) }}

select distinct
    device_id,
    recorded_at,
    latitude,
    longitude
from {{ ref('input_telematics') }}
where
    {{ setting('store_positions') }}
    and status <> 'rejected'
    and latitude is not null
    and longitude is not null
order by all
