{{ config(materialized='lossmart_sharded') }}

select count(*) as seconds from {{ ref('filled_seconds') }}
