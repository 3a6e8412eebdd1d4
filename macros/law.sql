{# One row an outcome, sample and record in a list of `law_group_times`, with its fields. #}
{% macro group_time_records(records) -%}
    (
        select outcome, sample, unnest({{ records }}, recursive := true)
        from {{ ref('law_group_times') }}
    )
{%- endmacro %}


{# The columns that every table of group-time effects has, with any others after the interval. #}
{% macro effect_columns(after_interval=[]) -%}
    estimate,
    std_error,
    degrees_of_freedom,
    p_value,
    ci_low,
    ci_high,
    {% for column in after_interval %}{{ column }}, {% endfor %}
    cast(treated_companies as integer) as treated_companies,
    cast(treated_states as integer) as treated_states
{%- endmacro %}
