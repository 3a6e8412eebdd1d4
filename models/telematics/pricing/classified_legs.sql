{{ config(materialized='view') }}

select * exclude (state_shares, behavior_shares)
from {{ ref('legs') }}
inner join {{ ref('leg_classes') }} using (trip_number, leg)
