-- A prior mean of 1 - r for the risk factor is a mean of 1 with that much less frequency.
select
    priced.history as policy,
    earlier.year,
    earlier.claim_count,
    earlier.exposure * earlier.untrained_frequency * (1 - scenario.overall_discount) as exposure
from {{ ref('discount_years') }} as priced
inner join {{ ref('rated_years') }} as earlier
    on
        priced.policy = earlier.policy
        and earlier.year between priced.course_year - 1 and priced.year - 1
cross join {{ ref('rider_scenario') }} as scenario
where priced.course = 'advanced'
