with prices as (
    select unnest(devices, max_depth := 2) from {{ ref('price_fits') }}
)

select
    devices.device_id,
    prices.*
from prices
inner join {{ ref('insured_devices') }} as devices on prices.device = devices.device
