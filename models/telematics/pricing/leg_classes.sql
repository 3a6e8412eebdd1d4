with centers as (
    select
        trials.clustering,
        trials.centers
    from {{ ref('class_trials') }} as trials
    inner join {{ ref('class_selection') }} as selection using (clustering, classes)
    where selection.is_selected
),

distances as (
    select
        profiles.trip_number,
        profiles.leg,
        list_transform(by_state.centers, lambda c: list_distance(c, profiles.state_shares))
            as to_states,
        list_transform(by_behavior.centers, lambda c: list_distance(c, profiles.behavior_shares))
            as to_behaviors
    from {{ ref('leg_profiles') }} as profiles
    inner join centers as by_state on by_state.clustering = 'state'
    inner join centers as by_behavior on by_behavior.clustering = 'behavior'
)

select
    trip_number,
    leg,
    list_position(to_states, list_min(to_states)) as state_class,
    list_position(to_behaviors, list_min(to_behaviors)) as behavior_class
from distances
