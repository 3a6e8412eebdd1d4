{# BI tools mishandle NaN and infinity, so a public table holds NULL instead. #}
{% test finite_numbers(model) %}

select *
from {{ lossmart.tested_model() }}
where
    false
    {% for column in lossmart.tested_columns('double') %}
        or not isfinite({{ adapter.quote(column) }})
    {% endfor %}

{% endtest %}
