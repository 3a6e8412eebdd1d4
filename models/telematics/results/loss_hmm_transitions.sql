with moves as (
    select
        len(initial) as classes,
        generate_subscripts(transitions, 1) - 1 as place,
        unnest(transitions) as probability
    from {{ ref('loss_models') }}
    where fold = 0
)

select
    cast(place // classes + 1 as integer) as from_class,
    cast(place % classes + 1 as integer) as to_class,
    probability
from moves
order by place
