with spells as (
    select
        *,
        unnest(generate_series(year(start_date), year(end_date - 1))) as year
    from {{ ref('earning_spells') }}
    -- Two accounts of the same years must not be added up. The one that a user prepared stands.
    where not exists (select 1 from {{ files_of('policy_years') }})
),

earned as (
    select
        *,
        least(end_date, make_date(year + 1, 1, 1)) - greatest(start_date, make_date(year, 1, 1))
            as days
    from spells
),

rated as (
    select
        *,
        sum(days) over (partition by policy_id, year, ratings) as days_so_rated
    from earned
),

years as (
    select
        policy_id,
        cast(year as integer) as year,
        -- Rounded, so that the parts of a whole year come to 1 in any order.
        round(sum(days * daily_exposure), 13) as exposure,
        round(sum(days * daily_premium), 6) as earned_premium,
        arg_max(ratings, (days_so_rated, start_date, line)) as ratings,
        arg_max(course, (start_date, line)) as course,
        arg_max(course_year, (course is not null, start_date, line)) as course_year
    from rated
    group by policy_id, year
),

-- Without a loss run that names these policies, the claims are unknown, and not zero.
loss_run as (
    select
        count(*) > 0 as has_claims,
        count(incurred_loss) > 0 as has_amounts
    from {{ ref('claim_matches') }}
    where reason is null or reason not in ('no_policy_id', 'unknown_policy')
),

claims as (
    select
        policy_id,
        year(accident_date) as year,
        count(distinct row(insurer_id, claim_id, accident_date)) as claim_count,
        sum(cast(incurred_loss as decimal(38, 6))) as incurred_loss
    from {{ ref('claim_matches') }}
    where reason is null
    group by all
)

select
    years.*,
    cast(if(loss_run.has_claims, coalesce(claims.claim_count, 0), null) as integer) as claim_count,
    cast(case
        when claims.claim_count > 0 then claims.incurred_loss
        when loss_run.has_amounts then 0
    end as double) as incurred_loss
from years
left join claims using (policy_id, year)
cross join loss_run
