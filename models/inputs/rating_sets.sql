with sets as (
    select ratings from {{ ref('policy_years_screened') }}
    where excluded_by is null
    union
    select ratings from {{ ref('earned_years') }}
)

select
    cast(row_number() over (order by ratings) as integer) as ratings_id,
    ratings
from sets
