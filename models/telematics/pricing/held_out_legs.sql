{{ config(materialized='lossmart_sharded') }}

with units as (
    select * from {{ ref('classified_states') }}
    union all by name
    select
        *,
        0 as state
    from {{ ref('classified_legs') }}
),

formulas as (
    select
        *,
        held_out_fold as fold
    from {{ ref('frequency_formulas') }}
)

select
    formulas.model,
    units.device_number,
    cast(sum(units.seconds) as double) as seconds,
    cast(sum(units.accidents) as double) as accidents,
    sum(units.seconds * {{ accident_rate() }}) as expected
from units
inner join formulas using (fold, state_class, behavior_class, state)
group by formulas.model, units.device_number, units.trip_number, units.leg
