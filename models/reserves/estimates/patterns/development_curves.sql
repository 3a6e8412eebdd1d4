{% set tail_years = 10 %}

with knots as (
    select
        pattern_id,
        from_age as age,
        developed_from as developed
    from {{ ref('pattern_steps') }}
    union all
    -- The tail emerges over some years, each a constant share of the one before.
    select
        tails.pattern_id,
        tails.from_age + 12 * ahead.years as age,
        1 - (1 - 1 / tails.factor)
        * (power(tails.yearly_decay, ahead.years) - power(tails.yearly_decay, {{ tail_years }}))
        / (1 - power(tails.yearly_decay, {{ tail_years }})) as developed
    from {{ ref('tails') }} as tails
    cross join range(1, {{ tail_years + 1 }}) as ahead (years)
    where tails.factor <> 1
    union all
    -- No triangle reaches this age, so every age lies between two knots.
    select
        pattern_id,
        100000 as age,
        1 as developed
    from {{ ref('tails') }}
)

select
    pattern_id,
    lag(age, 1, 0) over ages as from_age,
    age as to_age,
    lag(developed, 1, 0) over ages as developed_from,
    developed as developed_to,
    lead(age) over ages is null as is_final
from knots
window ages as (partition by pattern_id order by age)
