with fits as (
    select
        unnest(fit),
        unnest(backtest)
    from {{ ref('inar_fits') }}
),

named_ratings as (
    select unnest(list_distinct(numeric_ratings || categorical_ratings)) as rating
    from {{ ref('settings') }}
),

skips as (
    select
        'analysis' as subject,
        'input' as scope,
        'policy_years' as scope_id,
        'The policy_years input is absent or has no usable row.' as reason
    where not exists (select 1 from {{ ref('policy_years') }})

    union all

    select * from {{ ref('policy_skips') }}

    union all

    select * from {{ ref('premium_skips') }}

    union all

    select
        'course_effectiveness' as subject,
        *
    from {{ ref('course_skips') }}

    union all

    select
        'overall_discount' as subject,
        'scenario' as scope,
        scenario as scope_id,
        fault as reason
    from {{ ref('scenarios') }}
    where fault is not null

    union all

    select
        'overall_discount' as subject,
        'input' as scope,
        'course_scenarios' as scope_id,
        'It is absent, so the overall and rider discounts rest on Connecticut 2011.' as reason
    from {{ ref('scenarios') }}
    where source = 'connecticut_scenario'

    union all

    select
        'rider_discounts' as subject,
        'scenario' as scope,
        coalesce(rider_scenario, 'the first') as scope_id,
        'There is no such scenario with an overall discount. See rider_scenario.' as reason
    from {{ ref('settings') }}
    where
        exists (select 1 from {{ ref('discount_years') }})
        and not exists (select 1 from {{ ref('rider_scenario') }})

    union all

    select
        'rating_factors' as subject,
        'rating' as scope,
        rating as scope_id,
        if(levels = 0, 'It is blank.', 'It has more levels than max_rating_levels.') as reason
    from {{ ref('rating_factors') }}
    where kind = 'unused'

    union all

    select
        'rating_factors' as subject,
        'rating' as scope,
        levels.rating as scope_id,
        format(
            'It is taken as a number, with one slope{}. For codes, see categorical_ratings.',
            coalesce(
                ' and "' || min(levels.value) filter (levels.number is null) || '" missing', ''
            )
        ) as reason
    from {{ ref('rating_levels') }} as levels
    inner join {{ ref('rating_factors') }} as factors using (rating)
    anti join named_ratings using (rating)
    where factors.kind = 'number'
    group by levels.rating
    having bool_and(levels.number % 1 = 0) or count(levels.value) > count(levels.number)

    union all

    select
        'policy_forecasts' as subject,
        'rule' as scope,
        excluded_by as scope_id,
        format(
            'It removes {:,} rows of {:,} policies from the fit and the forecasts.',
            count(*),
            count(distinct policy)
        ) as reason
    from {{ ref('inar_rows') }}
    where excluded_by is not null
    group by excluded_by

    union all

    select
        'policy_forecasts' as subject,
        'input' as scope,
        'policy_years' as scope_id,
        format('{:,} forecasts have no course effect. See lacks_course_effect.', count(*)) as reason
    from {{ ref('policy_forecasts') }}
    where lacks_course_effect
    having count(*) > 0

    union all

    select
        'inar_backtest' as subject,
        'year' as scope,
        cast(year as varchar) as scope_id,
        format(
            'It has {:,} claims against {:,.0f} forecast. Claims may be late, or follow a trend, '
            || 'which only policy_premiums allows for.',
            claims,
            expected_claims
        ) as reason
    from {{ ref('inar_backtest') }}
    where
        model = 'inar'
        and abs(claims - expected_claims) > greatest(0.1 * claims, 3 * sqrt(expected_claims))

    union all

    select
        'rating_factors' as subject,
        'rating' as scope,
        named_ratings.rating as scope_id,
        'A setting names it, but policy_years has no such column.' as reason
    from named_ratings
    anti join {{ ref('rating_factors') }} using (rating)

    union all

    select
        'inar_parameters' as subject,
        'input' as scope,
        'policy_years' as scope_id,
        'No row passes the rules of the fit. See audit.exclusions.' as reason
    where exists (select 1 from {{ ref('riders') }}) and not exists (select 1 from fits)

    union all

    select
        'inar_parameters' as subject,
        'input' as scope,
        'policy_years' as scope_id,
        unnest(reasons) as reason
    from fits

    union all

    select
        'inar_backtest' as subject,
        'input' as scope,
        'policy_years' as scope_id,
        reason
    from fits
    where reason is not null
)

select
    'discounts' as analysis,
    *
from skips
