with model as (
    select * from {{ ref('loss_models') }}
    where fold = 0
),

{% for name, column in (('opening', 'first_behaviors'), ('later', 'behaviors')) %}
    {{ name }} as (
        select
            generate_subscripts({{ column }}, 1) - 1 as place,
            unnest({{ column }}) as probability
        from model
    ){{ ',' if not loop.last }}
{% endfor %}

select
    cast(place // 32 + 1 as integer) as risk_class,
    -1 as previous_symbol,
    cast(place % 32 as integer) as symbol,
    probability
from opening

union all

select
    cast(place // 1024 + 1 as integer) as risk_class,
    cast(place // 32 % 32 as integer) as previous_symbol,
    cast(place % 32 as integer) as symbol,
    probability
from later
order by risk_class, previous_symbol, symbol
