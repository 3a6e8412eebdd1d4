{# 32.2 - 25.2 is a hair above 7 in binary, and a mean's last digit depends on the thread count.
   Neither may decide a threshold. #}
{% macro exceeds(value, limit) -%}
    ({{ value }} > {{ limit }} + 1e-9)
{%- endmacro %}


{% macro reaches(value, limit) -%}
    ({{ value }} >= {{ limit }} - 1e-9)
{%- endmacro %}


{# The counts that describe some driving, from a row a second with its `symbol`. #}
{% macro behavior_counts() -%}
    cast(count(*) as integer) as seconds,
    {%- for band in [1, 2, 3] %}
        cast(count_if(symbol // 8 = {{ band }}) as integer) as band_{{ band }}_seconds,
    {%- endfor %}
    cast(count_if(symbol & 4 > 0) as integer) as hard_brakes,
    cast(count_if(symbol & 2 > 0) as integer) as big_turns,
    cast(count_if(symbol & 1 > 0) as integer) as long_drive_seconds
{%- endmacro %}


{# The same counts, added up over rows that have them. With a window, they are running sums. #}
{% macro behavior_sums(window='') -%}
    {%- set over = ' over ' ~ window if window else '' %}
    {%- for name in [
        'seconds', 'band_1_seconds', 'band_2_seconds', 'band_3_seconds',
        'hard_brakes', 'big_turns', 'long_drive_seconds'
    ] %}
        coalesce(sum({{ name }}){{ over }}, 0)::integer as {{ name }}{{ ',' if not loop.last }}
    {%- endfor %}
{%- endmacro %}


{# Accidents a second, for a row with those counts that is joined to `frequency_formulas`. It is
   held within the fitted range: a share from a leg of a few seconds can lie far outside it. #}
{% macro accident_rate() -%}
    exp(least(highest_log_rate, greatest(
        lowest_log_rate,
        level + (
            band_1_slope * band_1_seconds + band_2_slope * band_2_seconds
            + band_3_slope * band_3_seconds + hard_brake_slope * hard_brakes
            + big_turn_slope * big_turns + product_slope * hard_brakes * big_turns / seconds
        ) / seconds
    )))
{%- endmacro %}


{% macro is_simulated() -%}
    (select source.is_simulated from {{ ref('accident_source') }} as source)
{%- endmacro %}


{# Whole seconds from 1970. #}
{% macro clock(time) -%}
    cast(floor(epoch_us({{ time }}) / 1e6) as bigint)
{%- endmacro %}
