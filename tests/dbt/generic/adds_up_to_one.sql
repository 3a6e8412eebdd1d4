{# The column holds shares of a whole, for each value of `by` if that is given. #}
{% test adds_up_to_one(model, column, by='true', may_be_negative=false) %}

select {{ by }}
from {{ lossmart.tested_model() }}
group by 1
having abs(sum({{ column }}) - 1) > 1e-9 * sum(abs({{ column }}))
    {% if not may_be_negative %} or min({{ column }}) < 0 {% endif %}

{% endtest %}
