{{ config(materialized='view') }}

select * exclude (excluded_by)
from {{ ref('triangles_screened') }}
where excluded_by is null
