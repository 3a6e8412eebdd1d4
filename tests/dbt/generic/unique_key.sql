{# The columns identify a row, and none is NULL. Hashes find the suspects in little memory. #}
{% test unique_key(model, columns) %}

select {{ columns | join(', ') }}
from {{ lossmart.tested_model() }}
where {% for column in columns %} {{ column }} is null or {% endfor %}
    hash({{ columns | join(', ') }}) in (
        select hash({{ columns | join(', ') }}) from {{ lossmart.tested_model() }} group by 1 having count(*) > 1
    )
group by all
having count(*) > 1 {% for column in columns %} or {{ column }} is null {% endfor %}

{% endtest %}
