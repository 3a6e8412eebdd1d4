with factors as (
    select unnest(factors, recursive := true) from {{ ref('premium_fits') }}
)

select
    term,
    {% for measure in ('frequency', 'severity', 'loss') %}
        any_value(factors) filter (measure = '{{ measure }}') as {{ measure }},
    {% endfor %}
    bool_or(is_estimated) as is_estimated
from factors
group by term
