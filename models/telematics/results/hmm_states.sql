with emitted as (
    select
        emissions.state,
        sum(emissions.probability) filter (symbols.is_hard_brake) as hard_brake_probability,
        sum(emissions.probability) filter (symbols.is_big_turn) as big_turn_probability,
        sum(emissions.probability) filter (symbols.is_long_drive) as long_drive_probability
    from {{ ref('hmm_emissions') }} as emissions
    inner join {{ ref('symbols') }} as symbols using (symbol)
    group by emissions.state
),

leaving as (
    select
        from_state as state,
        sum(probability) as probability
    from {{ ref('hmm_transitions') }}
    where from_state <> to_state
    group by from_state
)

select
    states.state,
    model.initial[states.fitted_state + 1] as initial_probability,
    states.seconds,
    states.mean_speed_mph,
    -- The data cannot tell a stay of more than thirty years from an endless one.
    if(leaving.probability > 1e-9, 1 / leaving.probability, null) as mean_stay_seconds,
    emitted.hard_brake_probability,
    emitted.big_turn_probability,
    emitted.long_drive_probability,
    concat_ws(
        ', ',
        coalesce(format('{:.0f} mph', states.mean_speed_mph), 'never decoded'),
        format('{:.1f} hard brakes an hour', 3600 * emitted.hard_brake_probability),
        format('{:.0f}% big turns', 100 * emitted.big_turn_probability),
        if(emitted.long_drive_probability > 0.5, 'mostly on long drives', null)
    ) as profile,
    state_names.name
from {{ ref('state_order') }} as states
cross join {{ ref('selected_hmm') }} as model
inner join emitted on states.state = emitted.state
inner join {{ ref('state_names') }} as state_names on states.state = state_names.state
left join leaving on states.state = leaving.state
order by states.state
