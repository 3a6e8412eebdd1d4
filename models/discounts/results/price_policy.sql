-- The macro is stored, so it keeps to SQL that DuckDB 1.1 can load, which has no stored `if`.
-- noqa: disable=references.qualification
-- Arguments are pasted in as text. Here no table's column can capture a name of the caller's.
with asked as (
    select
        -- At an argument of no known type, DuckDB leaves the tables to be found on a call.
        ratings as given_ratings,
        cast(renews as varchar) as given_policy,
        cast(prior_years as double) as given_years,
        cast(prior_claims as double) as given_claims,
        cast(last_claims as double) as given_last_claims,
        cast(term_years as double) as exposure,
        cast(policy_year as double) as given_year
),

entries as (
    select
        unnest(json_keys(cast(given_ratings as json))) as rating,
        unnest(json_extract_string(cast(given_ratings as json), '$.*')) as value
    from asked
),

levels as (
    select
        1 as risk,
        lower(rating) as rating,
        value
    from entries
    union all
    select
        1 as risk,
        'course' as rating,
        'untrained' as value
    where 'course' not in (select lower(rating) from entries)
),

rated as (
    {{ product_of_relativities(
        'levels', stored_ref('rating_relativities'), stored_ref('rating_factors')
    ) }}
),

manuals as (
    select
        asked.*,
        rated.*,
        coalesce(given_year - plan.year, 0) as elapsed
    from asked
    cross join rated
    left join {{ stored_ref('rating_plan') }} as plan on true
),

modified as (
    select
        risks.*,
        known.policy_id,
        coalesce(
            case when elapsed < 1 then known.frequency_modifier else known.risk_factor end,
            {{ frequency_modifier(
                'given_years', 'given_claims', 'given_last_claims', manual('frequency')
            ) }}
        ) as frequency_modifier,
        coalesce(
            known.severity_modifier,
            {{ severity_modifier('given_years', 'given_claims', manual('frequency')) }}
        ) as severity_modifier
    from manuals as risks
    left join {{ stored_ref('rating_plan') }} as plan on true
    left join {{ stored_ref('policy_premiums') }} as known on given_policy = known.policy_id
)

select
    plan.year + risks.elapsed as year,
    {{ premium_columns() }},
    risks.unseen_ratings
from modified as risks
left join {{ stored_ref('rating_plan') }} as plan on true
-- In a filter, a mistake is reported whichever columns the caller selects.
where case
    when plan.year is null
        then error('price_policy: the database has no rating plan. audit.skipped says why.')
    when given_policy is not null and risks.policy_id is null
        then error(concat('price_policy: policy_premiums has no policy "', given_policy, '".'))
    when given_policy is not null and given_years <> 0
        then error('price_policy: give renews or prior_years, not both.')
    when not coalesce(risks.exposure > 0, false)
        then error('price_policy: term_years must be above 0.')
    when not coalesce(given_last_claims between 0 and given_claims, false)
        then error('price_policy: last_claims must lie from 0 to prior_claims.')
    when not coalesce(given_years >= 1 or (given_years = 0 and given_claims = 0), false)
        then error('price_policy: prior_claims need prior_years of 1 or more.')
    when given_years = 1 and given_last_claims <> given_claims
        then error('price_policy: with one prior year, last_claims must equal prior_claims.')
    else true
end
