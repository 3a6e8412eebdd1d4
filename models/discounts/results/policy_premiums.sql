with levels as (
    select
        cells.cell as risk,
        ratings.rating,
        ratings.value
    from {{ ref('premium_cells') }} as cells
    inner join {{ ref('policy_ratings') }} as ratings using (ratings_id)
    union all
    select
        cell as risk,
        'course' as rating,
        course_level as value
    from {{ ref('premium_cells') }}
),

rated as (
    {{ product_of_relativities('levels', ref('rating_relativities'), ref('rating_factors')) }}
),

experience as (
    select
        generate_subscripts(credibility, 1) - 1 as policy,
        unnest(credibility) as credibility,
        unnest(risk_factor) as risk_factor,
        unnest(frequency_modifier) as frequency_modifier,
        unnest(severity_modifier) as severity_modifier
    from {{ ref('premium_fits') }}
),

risks as (
    select
        renewals.*,
        experience.* exclude (policy),
        rated.*,
        0 as elapsed
    from {{ ref('premium_renewals') }} as renewals
    inner join experience using (policy)
    inner join {{ ref('premium_cells') }} as cells using (ratings_id, course_level)
    inner join rated on cells.cell = rated.risk
),

priced as (
    select
        risks.policy_id,
        plan.year,
        {{ premium_columns() }},
        risks.current_premium,
        risks.exposure,
        risks.is_current,
        {{ manual('frequency') }} as manual_frequency,
        risks.credibility,
        risks.risk_factor,
        risks.frequency_modifier,
        risks.severity_modifier,
        risks.unseen_ratings
    from risks
    cross join {{ ref('rating_plan') }} as plan
)

select
    *,
    indicated_premium / current_premium - 1 as rate_change
from priced
order by policy_id
