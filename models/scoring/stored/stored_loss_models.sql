with classes as (
    select list(initial_probability order by risk_class) as initial
    from {{ ref('loss_hmm_class_rates') }}
),

moves as (
    select list(probability order by from_class, to_class) as transitions
    from {{ ref('loss_hmm_transitions') }}
),

behaviors as (
    select
        list(probability order by risk_class, symbol) filter (previous_symbol < 0)
            as first_behaviors,
        list(probability order by risk_class, previous_symbol, symbol) filter (previous_symbol >= 0)
            as behaviors
    from {{ ref('loss_hmm_behaviors') }}
),

losses as (
    select
        list(loss_probability order by risk_class, symbol) as loss_probabilities,
        list(shape order by risk_class, symbol) as shapes,
        list(scale order by risk_class, symbol) as scales
    from {{ ref('loss_hmm_losses') }}
)

select
    0 as fold,
    classes.*,
    moves.*,
    behaviors.*,
    losses.*
from classes
cross join moves
cross join behaviors
cross join losses
where classes.initial is not null
