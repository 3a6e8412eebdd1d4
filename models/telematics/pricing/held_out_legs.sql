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
    model,
    device_number,
    cast(sum(seconds) as double) as seconds,
    cast(sum(accidents) as double) as accidents,
    sum(seconds * {{ accident_rate() }}) as expected
from units
inner join formulas using (fold, state_class, behavior_class, state)
group by model, device_number, trip_number, leg
