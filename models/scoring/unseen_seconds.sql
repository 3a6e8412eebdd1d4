{{ config(meta={'materialized': 'lossmart_sharded'}) }}

select
    trip_number,
    count(*) as seconds
from {{ ref('symbol_seconds') }}
semi join {{ ref('unseen_symbols') }} using (symbol)
group by trip_number
