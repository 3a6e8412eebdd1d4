{# A book's risk, or NULL where its variance is not positive. No correlation exceeds 1, so only
   rounding could carry the risk above that of parts that all move together. #}
{% macro risk_from(variance, undiversified_risk) -%}
    case
        when {{ variance }} > 1e-12 * pow({{ undiversified_risk }}, 2)
            then least(sqrt({{ variance }}), {{ undiversified_risk }})
    end
{%- endmacro %}


{# Each book's Herfindahl index over the values of one column of `holdings`. #}
{% macro herfindahl(column) -%}
    select book, least(sum(premium * premium) / pow(sum(premium), 2), 1) as hhi
    from (
        select book, sum(premium) as premium from {{ ref('holdings') }} group by book, {{ column }}
    )
    group by book
{%- endmacro %}


{% macro center_and_spread(value) -%}
    avg({{ value }}) as mean,
    median({{ value }}) as median,
    {{ without_dust('stddev_samp(' ~ value ~ ')', 'avg(abs(' ~ value ~ '))') }} as std_dev,
    min({{ value }}) as minimum,
    max({{ value }}) as maximum
{%- endmacro %}


{# NULL, not NaN, where one side does not vary. #}
{% macro correlation(a, b) -%}
    case
        when least(max({{ a }}) - min({{ a }}), max({{ b }}) - min({{ b }})) > 1e-9
            then corr({{ a }}, {{ b }})
    end
{%- endmacro %}


{# Sums differ in their last digit with the thread count, and that may not decide a rank. #}
{% macro rounded_for_ranking(value) -%}
    round({{ value }}, 10)
{%- endmacro %}


{# The deviation of an insurer's value over the `window_years` before this one, if it has all. #}
{% macro earlier_deviation(value) -%}
    {%- set earlier -%}
        over (
            partition by insurer_id order by year
            range between window_years preceding and 1 preceding
        )
    {%- endset -%}
    case
        when count({{ value }}) {{ earlier }} = window_years
            then stddev_samp({{ value }}) {{ earlier }}
    end
{%- endmacro %}
