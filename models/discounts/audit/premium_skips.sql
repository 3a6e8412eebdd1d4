with fits as (
    select * exclude (credibility, risk_factor, frequency_modifier, severity_modifier)
    from {{ ref('premium_fits') }}
),

plans as (
    select * from {{ ref('rating_plan') }}
),

trends as (
    select
        unnest(['frequency', 'severity']) as measure,
        unnest([plans.frequency_trend_ci_low, plans.severity_trend_ci_low]) as ci_low,
        unnest([plans.frequency_trend, plans.severity_trend]) as trend,
        unnest([settings.frequency_trend, settings.severity_trend]) as given
    from plans
    cross join {{ ref('settings') }} as settings
),

reasons as (
    select
        'policy_premiums' as subject,
        if(len(factors) > 0, 'Claims are forecast, but not priced. ', '') || reason as reason
    from fits
    where reason is not null

    union all

    select
        'policy_scorecard' as subject,
        (holdout).reason
    from fits
    where (holdout).reason is not null

    union all

    select
        'rating_plan' as subject,
        format(
            'The {0} trend is taken as 0: the years are too few, or a rating follows them. '
            || 'See {0}_trend.',
            measure
        ) as reason
    from trends
    where trend is not null and ci_low is null and given is null

    union all

    select
        'book_forecasts' as subject,
        'The years are too few to show how far one differs from the next, so the ranges are too '
        || 'narrow.' as reason
    from fits
    where not knows_year_shocks

    union all

    select
        'rate_indication' as subject,
        'No premium is indicated until you give variable_expense_ratio.' as reason
    from plans
    where base_rate is not null and variable_expense_ratio is null

    union all

    select
        'premium_development' as subject,
        'The latest claims are taken as complete. If they are not, premiums are too low. See '
        || 'claim_development and loss_development.' as reason
    from plans
    inner join {{ ref('premium_development') }} as development on plans.year - 1 = development.year
    where development.source = 'none'

    union all

    select
        'policy_premiums' as subject,
        'A given base frequency is not used: a filed plan must price from the ratings alone.'
            as reason
    from plans
    where (select bool_or(years.ratings_id is null) from {{ ref('inar_rows') }} as years)

    union all

    select
        'rating_relativities' as subject,
        format(
            'Levels with too few claims for a severity of their own, which get the base''s: {:,}.',
            count(*)
        ) as reason
    from {{ ref('rating_relativities') }}
    where
        severity_relativity is not null
        and severity_ci_low is null
        and not is_base
        and rating <> 'course'
    having count(*) > 0
)

select
    subject,
    'input' as scope,
    'policy_years' as scope_id,
    reason
from reasons
