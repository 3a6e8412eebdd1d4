{{ config(materialized='view') }}

select * exclude (excluded_by)
from {{ ref('telematics_screened') }}
where excluded_by is null
