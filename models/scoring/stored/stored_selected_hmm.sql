with moves as (
    select
        from_state as state,
        list(probability order by to_state) as transitions
    from {{ ref('hmm_transitions') }}
    group by from_state
),

shown as (
    select
        state,
        list(probability order by symbol) as emissions
    from {{ ref('hmm_emissions') }}
    group by state
)

select
    count(*) as states,
    list(states.initial_probability order by states.state) as initial,
    list(moves.transitions order by states.state) as transitions,
    list(shown.emissions order by states.state) as emissions
from {{ ref('hmm_states') }} as states
inner join moves on states.state = moves.state
inner join shown on states.state = shown.state
