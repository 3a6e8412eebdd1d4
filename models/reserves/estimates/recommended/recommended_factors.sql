with fits as (
    select
        *,
        least(12, last_age) as first_age
    from {{ ref('recommended_fits') }}
),

steps as (
    select
        valuation_id,
        pattern,
        last_age,
        unnest(list_distinct(list_append(range(first_age, last_age, 12), last_age))) as from_age
    from fits
)

select
    valuation_id,
    'recommended' as method,
    from_age,
    if(from_age < last_age, least(from_age + 12, last_age), null) as to_age,
    pattern[from_age] as developed,
    coalesce(pattern[to_age], 1) / developed as factor,
    'credibility' as source,
    factor as computed_factor
from steps
