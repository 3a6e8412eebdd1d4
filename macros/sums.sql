{# Amounts with cents that cancel leave rounding dust, and dividing by dust gives nonsense. #}
{% macro without_dust(amount, size) -%}
    if(abs({{ amount }}) <= 1e-12 * {{ size }}, 0, {{ amount }})
{%- endmacro %}


{# The order makes the last digit the same on any number of threads, and so all that is fitted. #}
{% macro steady_sum(amount) -%}
    sum({{ amount }} order by {{ amount }})
{%- endmacro %}


{% macro net_sum(amount) -%}
    {{ without_dust(steady_sum(amount), 'sum(abs(' ~ amount ~ '))') }}
{%- endmacro %}


{# NULL unless every row has the amount: a sum that lacks a member would not match the others. #}
{% macro complete_sum(amount) -%}
    case when count({{ amount }}) = count(*) then {{ net_sum(amount) }} end
{%- endmacro %}


{# A label that stands for a sum of the other rows. `more` lists such labels for its kind alone. #}
{% macro is_total(label, more=['alllines', 'totalalllines']) -%}
    regexp_replace(lower({{ label }}), '[^a-z0-9]', '', 'g')
    in {{ ['total', 'totals', 'grandtotal', 'summary'] + more }}
{%- endmacro %}


{% macro is_total_of_companies() -%}
    (
        {{ is_total('company_code', ['all', 'allcompanies', 'allinsurers']) }}
        or regexp_matches(company_code, '(?i)(^|[^a-z])((sub|grand|group)?totals?|industry)([^a-z]|$)')
    )
{%- endmacro %}
