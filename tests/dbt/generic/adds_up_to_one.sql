{# The column is a distribution, for each value of `by` if that is given. #}
{% test adds_up_to_one(model, column, by='true') %}

select {{ by }}
from {{ model }}
group by 1
having abs(sum({{ column }}) - 1) > 1e-9 or min({{ column }}) < 0

{% endtest %}
