with years as (
    select
        *,
        if(incurred_loss < 0, 0, incurred_loss) as known_loss
    from {{ ref('rider_years') }}
    where policy not in (
        select large.policy from {{ ref('rider_years') }} as large
        where large.claim_count > {{ setting('max_claims_in_year') }}
    )
),

means as (
    select
        year,
        cast(sum(cast(known_loss as decimal(38, 6))) as double)
        / nullif(sum(claim_count) filter (known_loss is not null), 0) as mean_claim
    from years
    group by year
)

select
    years.policy,
    years.year,
    years.claim_count,
    years.exposure,
    {{ full_exposure('years.exposure') }} as full_exposure,
    years.ratings_id,
    {{ course_level('years.course', 'years.years_since_course') }} as course_level,
    years.earned_premium,
    years.known_loss,
    development.claim_development,
    -- To leave out a claim without an amount would flatter the year, so it takes the year's mean.
    coalesce(years.known_loss, years.claim_count * means.mean_claim, 'nan')
    * development.loss_development as loss,
    development.loss_development / development.claim_development as severity_development
from years
inner join means using (year)
inner join {{ ref('premium_development') }} as development using (year)
