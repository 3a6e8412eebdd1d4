with steps as (
    select
        * exclude (step_months, step_number),
        from_age + step_months as to_age
    from {{ ref('step_variances') }}
    union all by name
    select
        * exclude (yearly_decay, doubt, is_informed),
        if(is_informed, 1 / factor, null) as inverse_factor
    from {{ ref('tails') }}
),

accumulated as (
    select
        *,
        if(
            bool_and(inverse_factor is not null) over onwards,
            product(inverse_factor) over onwards,
            null
        ) as developed_from
    from steps
    window onwards as (partition by pattern_id order by from_age desc)
)

select
    * exclude (inverse_factor),
    lead(developed_from, 1, 1) over (partition by pattern_id order by from_age) as developed_to
from accumulated
