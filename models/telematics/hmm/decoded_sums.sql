{{ config(materialized='lossmart_sharded') }}

select
    fitted_state,
    count(*) as seconds,
    sum(speed_mph) as speeds_mph
from {{ ref('decoded_seconds') }}
group by fitted_state
