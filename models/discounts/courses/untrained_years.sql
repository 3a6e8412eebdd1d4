with trained as (
    select distinct matching_cell from {{ ref('measured_years') }}
    where years_since_course is not null
)

select
    years.measure,
    years.policy,
    years.matching_cell,
    years.exposure,
    years.amount
from {{ ref('measured_years') }} as years
semi join trained using (matching_cell)
where years.course = 'untrained'
