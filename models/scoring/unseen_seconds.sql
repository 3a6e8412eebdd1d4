{{ config(meta={'materialized': 'lossmart_sharded'}) }}

select
    trip_number,
    count(*) as seconds
from {{ ref('symbol_seconds') }}
where symbol in (select unseen.symbol from {{ ref('unseen_symbols') }} as unseen)
group by trip_number
