with courses as (
    select
        *,
        -- A course with no year counts as new.
        {{ course_level('course', 'coalesce(year(effective_date) - course_year, 0)') }}
            as course_level
    from {{ ref('policy_terms') }}
),

terms as (
    select
        *,
        dense_rank() over (order by ratings, course_level) as risk
    from courses
),

sets as (
    select distinct
        risk,
        ratings,
        course_level
    from terms
),

entries as (
    select
        risk,
        unnest(list_append(json_keys(ratings), 'course')) as rating,
        unnest(list_append(json_extract_string(ratings, '$.*'), course_level)) as value
    from sets
),

levels as (
    select * from entries
    where rating <> 'status'
),

rated as (
    {{ product_of_relativities('levels', ref('rating_relativities'), ref('rating_factors')) }}
),

risks as (
    select
        terms.*,
        rated.* exclude (risk),
        round(terms.daily_exposure * (terms.end_date - terms.effective_date), 13) as exposure,
        -- The trend runs from the middle of the plan's year to the middle of the term.
        ({{ decimal_year('terms.effective_date') }} + {{ decimal_year('terms.end_date') }} - 1) / 2
        - plan.year as elapsed,
        known.policy_id is not null as is_renewal,
        coalesce(
            if(year(terms.effective_date) > plan.year, known.risk_factor, known.frequency_modifier),
            1
        ) as frequency_modifier,
        coalesce(known.severity_modifier, 1) as severity_modifier
    from terms
    inner join rated using (risk)
    cross join {{ ref('rating_plan') }} as plan
    left join {{ ref('policy_premiums') }} as known using (policy_id)
)

select
    risks.policy_id,
    risks.line,
    risks.effective_date,
    risks.exposure,
    {{ premium_columns() }},
    round(risks.daily_premium * (risks.end_date - risks.effective_date), 6) as written_premium,
    risks.is_renewal,
    risks.unseen_ratings
from risks
cross join {{ ref('rating_plan') }} as plan
order by risks.policy_id, risks.line, risks.effective_date
