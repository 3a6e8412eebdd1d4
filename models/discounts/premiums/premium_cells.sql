with every as (
    select
        ratings_id,
        course_level,
        exposure,
        claim_count
    from {{ ref('premium_years') }}
    union all
    select
        ratings_id,
        course_level,
        0 as exposure,
        0 as claim_count
    from {{ ref('premium_renewals') }}
)

select
    cast(row_number() over (order by ratings_id, course_level) - 1 as integer) as cell,
    ratings_id,
    course_level,
    -- Decimals add up alike in any order.
    sum(cast(exposure as decimal(38, 13))) as exposure,
    sum(claim_count) as claims
from every
group by ratings_id, course_level
