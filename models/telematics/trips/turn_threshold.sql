{{ config(meta={'needs_shards_if': 'big_turn_percentile'}) }}

with angles as (
    select turn_degrees from {{ ref('driven_seconds') }}
    where turn_degrees is not null and {{ setting('big_turn_percentile') }} is not null
),

-- A quantile function would need its fraction as a constant.
ranked as (
    select
        turn_degrees,
        100 * row_number() over (order by turn_degrees) / count(*) over () as percentile
    from angles
)

select coalesce(min(turn_degrees), {{ setting('big_turn_degrees') }}) as degrees
from ranked
where {{ reaches('percentile', setting('big_turn_percentile')) }}
