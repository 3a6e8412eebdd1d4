with scores as (
    select * from {{ ref('device_scores') }}
),

baseline as (
    select * from scores
    where model = 5
)

select
    cast(scores.model as integer) as model,
    [
        'behavior class', 'hidden-state class', 'hidden state', 'hidden state and its class',
        'nothing'
    ][scores.model] as adds,
    cast(sum(scores.legs) as bigint) as legs,
    cast(count(*) as integer) as devices,
    cast(sum(scores.accidents) as bigint) as accidents,
    {% for score in ['mean_deviance', 'device_squared_error', 'gini'] %}
        max(scores.{{ score }}) as {{ score }},
        max(scores.{{ score }} - baseline.{{ score }}) as {{ score }}_difference,
        sqrt(count(*) * var_samp(scores.{{ score }}_influence - baseline.{{ score }}_influence))
            as {{ score }}_difference_std_error,
    {% endfor %}
    {{ is_simulated() }} as is_simulated
from scores
inner join baseline on scores.device_number = baseline.device_number
group by scores.model
order by scores.model
