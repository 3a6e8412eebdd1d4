{% set amounts = [
    'total_riders', 'basic_riders', 'advanced_loss_per_exposure', 'untrained_loss_per_exposure',
    'premium', 'alpha', 'beta'
] %}
{% set shares = ['advanced_effectiveness', 'basic_effectiveness', 'advanced_share'] %}

with given as (
    select
        scenario,
        {% for column in amounts + shares %}
            {{ column }},
        {% endfor %}
        'course_scenarios' as source,
        row_number() over (order by source_file, source_line) as place
    from {{ ref('input_course_scenarios') }}
    where status = 'kept'

    union all

    select
        scenario,
        {% for column in amounts + shares %}
            cast({{ column }} as double) as {{ column }},
        {% endfor %}
        'connecticut_scenario' as source,
        1 as place
    from {{ ref('connecticut_scenario') }}
    where
        exists (select 1 from {{ ref('riders') }})
        and not exists (select 1 from {{ files_of('course_scenarios') }})
),

measured as (
    select
        any_value(effectiveness) filter (method = 'pooled') as of_advanced,
        any_value(effectiveness) filter (method = 'matched') as of_basic
    from {{ ref('course_effectiveness') }}
    where
        measure = 'frequency'
        and ci_low is not null
        and matched_share >= {{ setting('min_matched_share') }}
),

filled as (
    select
        given.* exclude (advanced_effectiveness, basic_effectiveness),
        coalesce(given.advanced_effectiveness, measured.of_advanced) as advanced_effectiveness,
        coalesce(given.basic_effectiveness, measured.of_basic) as basic_effectiveness,
        given.advanced_effectiveness + given.basic_effectiveness is null as is_from_the_data
    from given
    cross join measured
)

select
    *,
    case
        {% for column in shares[:2] %}
            when {{ column }} is null
                then '{{ column }} is empty, and policy_years gives no sound estimate.'
        {% endfor %}
        {% for column in amounts %}
            when coalesce({{ column }} < 0, true) then '{{ column }} is missing or negative.'
        {% endfor %}
        {% for column in shares %}
            when coalesce({{ column }} not between 0 and 1, true)
                then '{{ column }} must be a share from 0 to 1, such as 0.06.'
        {% endfor %}
        when premium = 0 or total_riders = 0 then 'premium and total_riders must be above 0.'
        when basic_riders > total_riders then 'basic_riders is above total_riders.'
    end as fault
from filled
