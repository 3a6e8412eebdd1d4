{{ config(materialized='view') }}

select
    *,
    case
        when {{ is_total('device_id', ['all', 'alldevices']) }} then 'total_of_devices'
        when claim_count is null then 'claim_count_missing'
        when miles is null then 'miles_missing'
        when miles <= 0 and claim_count > 0 then 'claim_without_miles'
        when miles <= 0 then 'miles_not_positive'
    end as excluded_by
from {{ ref('input_device_periods') }}
where status = 'kept'
