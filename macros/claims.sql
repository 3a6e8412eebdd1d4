{# The number of a date's month, counted from the year 0. Periods are whole multiples of it. #}
{% macro month_number(date) -%}
    (12 * year({{ date }}) + month({{ date }}) - 1)
{%- endmacro %}


{% macro month_start(number) -%}
    make_date(({{ number }}) // 12, ({{ number }}) % 12 + 1, 1)
{%- endmacro %}


{# The line of a claim or policy that names none. #}
{% macro unnamed_line() -%}
    'All'
{%- endmacro %}


{# A loss run's three amounts, for a row that is joined to `claim_lines`. Any two give the third,
   and an amount that the line never has is unknown. #}
{% macro claim_amounts() -%}
    {%- set paid, reserve, incurred = [
        'coalesce(paid, 0)', 'coalesce(reserve, 0)', 'coalesce(incurred, 0)'
    ] %}
    cast(case
        when has_paid then {{ paid }}
        when has_reserve and has_incurred then {{ incurred }} - {{ reserve }}
    end as double) as paid_loss,
    cast(case
        when has_reserve then {{ reserve }}
        when has_paid and has_incurred then {{ incurred }} - {{ paid }}
    end as double) as case_reserve,
    cast(case
        when has_incurred then {{ incurred }}
        when has_paid and has_reserve then {{ paid }} + {{ reserve }}
    end as double) as incurred_loss
{%- endmacro %}


{% macro grain_months(grain) -%}
    case {{ grain }} when 'year' then 12 when 'half' then 6 when 'quarter' then 3 else 1 end
{%- endmacro %}
