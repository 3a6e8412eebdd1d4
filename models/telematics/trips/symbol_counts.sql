{{ config(materialized='lossmart_sharded') }}

select
    symbol,
    count(*) as seconds
from {{ ref('symbol_seconds') }}
group by symbol
