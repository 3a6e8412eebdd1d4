{{ config(materialized='lossmart_sharded') }}

with totals as (
    select
        trip_number,
        {{ behavior_counts() }},
        sum(speed_mph) / 3600 as miles,
        cast(count_if(is_interpolated) as integer) as interpolated_seconds
    from {{ ref('symbol_seconds') }}
    group by trip_number
)

select
    spans.trip_id,
    spans.device_id,
    spans.started_at,
    totals.*
from {{ ref('trip_spans') }} as spans
inner join totals on spans.trip_number = totals.trip_number
