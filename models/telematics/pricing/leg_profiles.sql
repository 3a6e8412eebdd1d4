{{ config(materialized='lossmart_sharded') }}

-- Leg 0 is the whole of a real trip. It is classified and priced, but nothing is fitted to it.
with parts as (
    select * from {{ ref('leg_states') }}
    union all by name
    select
        *,
        0 as leg,
        0 as accidents
    from {{ ref('driven_states') }}
),

profiles as (
    {{ profiles('parts', 'trip_number, leg') }}
)

select * from profiles
