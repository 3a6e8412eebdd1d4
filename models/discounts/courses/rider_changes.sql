with rates as (
    select
        measure,
        policy,
        {% for side, test in (('before', '< 0'), ('after', '>= 0')) %}
            sum(amount) filter (years_since_course {{ test }})
            / sum(exposure) filter (years_since_course {{ test }}) as rate_{{ side }},
        {% endfor %}
        any_value(course) as course
    from {{ ref('measured_years') }}
    where course = 'advanced' and years_since_course < {{ setting('course_effect_years') }}
    group by measure, policy
)

select
    measure,
    policy,
    greatest(1 - rate_after / rate_before, 0) as fall
from rates
where rate_before > 0 and rate_after is not null
