{# The columns identify a row, and none is NULL. Hashes find the suspects in little memory. #}
{% test unique_key(model, columns) %}

{% set key = columns | join(', ') %}
{% set has_null = columns | join(' is null or ') ~ ' is null' %}

select {{ key }}
from {{ model }}
where hash({{ key }}) in (
    select hash({{ key }}) from {{ model }} group by 1 having count(*) > 1
)
group by all
having count(*) > 1

union all

select {{ key }} from {{ model }} where {{ has_null }}

{% endtest %}
