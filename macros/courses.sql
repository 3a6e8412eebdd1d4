{# The name of the INAR model's effect for a year since a course. NULL before it, or without one. #}
{% macro course_term(course, years_since) -%}
    case
        when {{ course }} = 'unknown' then 'course=unknown'
        when {{ years_since }} >= 0
            then format(
                'course={},years_since={}',
                {{ course }},
                least({{ years_since }}, {{ setting('max_years_since_course') }})
            )
    end
{%- endmacro %}


{# A full year: one exposure, or as many as a fleet had. A leap year's 1.003 is still one. #}
{% macro full_exposure(exposure) -%}
    if({{ exposure }} > 1.01, {{ exposure }}, 1)
{%- endmacro %}


{# These take their other terms from a row of `scenarios`. #}
{% macro advanced_uptake(discount) -%}
    (total_riders - basic_riders) * (1 - exp(-alpha * {{ discount }} - beta * advanced_effectiveness))
{%- endmacro %}


{% macro gain_on_a_rider(course, discount) -%}
    ({{ course }}_effectiveness * {{ 'advanced' if course == 'advanced' else 'untrained' }}_loss_per_exposure
    - {{ discount }} * premium)
{%- endmacro %}


{% macro insurer_gain(discount) -%}
    {{ advanced_uptake(discount) }} * {{ gain_on_a_rider('advanced', discount) }}
    + basic_riders * {{ gain_on_a_rider('basic', discount) }}
{%- endmacro %}


{% macro insurer_gain_slope(discount) -%}
    alpha * (total_riders - basic_riders - {{ advanced_uptake(discount) }})
    * {{ gain_on_a_rider('advanced', discount) }}
    - premium * (basic_riders + {{ advanced_uptake(discount) }})
{%- endmacro %}
