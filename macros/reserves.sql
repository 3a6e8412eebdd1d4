{# One link gives no variance. Mack's rule, min(newer² / older, older, newer), supplies one from
   the last two that are known. These are its closed forms for several such steps in a row. #}
{% macro extrapolated_variance(older, newer, steps_beyond) -%}
    case
        when {{ older }} = 0 or {{ newer }} = 0 then 0
        when {{ newer }} < {{ older }}
            then {{ newer }} * power({{ newer }} / {{ older }}, {{ steps_beyond }})
        when {{ newer }} >= {{ older }}
            then {{ older }} * power({{ older }} / {{ newer }}, {{ steps_beyond }} - 1)
    end
{%- endmacro %}


{# Why a reserve should not be relied on, or NULL. No rule sees an outcome. `held` is the
   incurred losses less the paid, at the same date. #}
{% macro doubt(reserve, held, std_error, loss_ratio, has_negative, leverage, largest_factor) -%}
    case
        when {{ has_negative }} then 'It rests on a negative cumulative amount.'
        when {{ leverage }} > {{ setting('max_factor_leverage') }}
            then 'A factor is applied to far more than the losses that it was measured on.'
        when {{ largest_factor }} > {{ setting('max_development_factor') }}
            then 'Too little of an origin''s losses has emerged to project from.'
        when {{ loss_ratio }} > {{ setting('max_loss_ratio') }}
            then 'The ultimate losses are out of proportion to the premium.'
        when {{ reserve }} < 0 then 'The reserve is negative.'
        when {{ std_error }} > {{ setting('max_relative_error') }} * {{ reserve }}
            then 'The standard error is too large for the reserve to say much.'
        when {{ reserve }} > {{ setting('max_reserve_multiple') }} * abs({{ held }})
            then 'The reserve is out of proportion to the reserves in the incurred losses.'
    end
{%- endmacro %}


{# The share of the ultimate that has emerged at an age, on a row of `development_curves`. Before
   the first age, an origin period also gathers its claims as it goes. #}
{% macro developed_at(age, origin_months) -%}
    case
        when {{ age }} = curves.to_age then curves.developed_to
        when curves.from_age = 0
            then
                curves.developed_to * {{ age }} / curves.to_age
                * least({{ age }}, {{ origin_months }}) / least(curves.to_age, {{ origin_months }})
        else
            curves.developed_from + (curves.developed_to - curves.developed_from)
            * ({{ age }} - curves.from_age) / (curves.to_age - curves.from_age)
    end
{%- endmacro %}


{# Of what was still to emerge at one age, the share that emerges by a later one. #}
{% macro emerging_share(developed, developed_later) -%}
    case
        when abs(1 - {{ developed_later }}) < 1e-12 or abs(1 - {{ developed }}) < 1e-12 then 1
        else ({{ developed_later }} - {{ developed }}) / (1 - {{ developed }})
    end
{%- endmacro %}


{# A pattern that falls as well as rises gives shares outside 0 to 1. They are right for a method
   that rests on that pattern, and would magnify any other's reserve. #}
{% macro emerging_amount(amount, share, is_own_pattern) -%}
    case
        when {{ amount }} = 0 then 0
        when {{ is_own_pattern }} or {{ share }} between 0 and 1 then {{ amount }} * {{ share }}
        when {{ share }} > 1 then {{ amount }}
        when {{ share }} < 0 then 0
    end
{%- endmacro %}


{# A name without its case, spacing and punctuation. #}
{% macro squashed(name) -%}
    regexp_replace(lower({{ name }}), '[^\pL\pN]', '', 'g')
{%- endmacro %}


{# Where an amount lies in a list of percentiles 1 to 99, from 0.5 to 99.5. A tie counts as half. #}
{% macro percentile_of(amount, percentiles) -%}
    0.5 + list_sum([1 + sign(round({{ amount }} - edge, 2)) for edge in {{ percentiles }}]) / 2
{%- endmacro %}
