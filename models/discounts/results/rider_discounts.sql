with rated as (
    select
        *,
        {{ full_exposure('exposure') }} * untrained_frequency as frequency
    from {{ ref('rated_years') }}
    where course = 'advanced'
),

carry_over as (
    select any_value(estimate) as chance from {{ ref('inar_coefficients') }}
    where parameter = 'carry_over'
),

terms as (
    select
        priced.*,
        scenario.*,
        carry_over.chance,
        latest.frequency,
        earlier.claim_count as claims_before,
        coalesce(earlier.frequency, latest.frequency) as frequency_before,
        (1 - scenario.overall_discount) * coalesce(posteriors.risk_factor, 1) as risk_factor
    from {{ ref('discount_years') }} as priced
    asof left join rated as latest on priced.policy = latest.policy and priced.year >= latest.year
    left join rated as earlier on priced.policy = earlier.policy and earlier.year = priced.year - 1
    left join {{ ref('rider_posteriors') }} as posteriors on priced.history = posteriors.policy
    cross join {{ ref('rider_scenario') }} as scenario
    cross join carry_over
),

expectations as (
    select
        *,
        coalesce(
            chance * claims_before + frequency * risk_factor, frequency * risk_factor / (1 - chance)
        ) as expected_claims
    from terms
),

falls as (
    select
        *,
        1 - expected_claims / coalesce(
            lag(expected_claims) over (partition by policy order by year), frequency_before
        ) as fall_paper,
        1 - expected_claims * (1 - chance) / frequency as fall
    from expectations
)

select
    policy_id,
    year,
    course,
    years_since_course,
    {% for ending in ('', '_paper') %}
        if(
            course = 'basic',
            overall_discount,
            least(greatest(fall{{ ending }}, 0), {{ setting('max_rider_discount') }})
        ) as discount{{ ending }},
    {% endfor %}
    case when course = 'advanced' then risk_factor end as risk_factor,
    expected_claims,
    overall_discount,
    scenario,
    (
        select classes.discount from {{ ref('course_discounts') }} as classes
        where
            classes.course = falls.course
            and classes.years_since_course = falls.years_since_course
    ) as course_discount
from falls
where is_priced and (course = 'basic' or expected_claims is not null)
order by policy_id, year
