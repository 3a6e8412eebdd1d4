with given as (
    select
        *,
        coalesce(base_frequency, {{ setting('given_base_frequency') }}) as given_frequency
    from {{ ref('rider_years') }}
),

totals as (
    select count(given_frequency) > 0 as is_frequency_given from given
),

too_large as (
    select distinct
        policy,
        true as is_too_large
    from given
    where claim_count > {{ setting('max_claims_in_year') }}
)

select
    given.policy,
    given.year,
    given.claim_count,
    given.exposure,
    given.course,
    given.years_since_course,
    coalesce(given.given_frequency, 1) as given_frequency,
    -- A frequency that is given is the whole frequency, and takes no effects.
    case when not totals.is_frequency_given then given.ratings_id end as ratings_id,
    case
        when not totals.is_frequency_given
            then {{ course_term('given.course', 'given.years_since_course') }}
    end as course_term,
    case
        when too_large.is_too_large then 'too_many_claims_in_a_year'
        when totals.is_frequency_given and coalesce(given.given_frequency, 0) <= 0
            then 'base_frequency_missing_or_not_positive'
    end as excluded_by
from given
cross join totals
left join too_large using (policy)
