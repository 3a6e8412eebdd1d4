select distinct
    device_id,
    device_number
from {{ ref('reading_blocks') }}
