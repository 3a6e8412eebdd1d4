with centers as (
    select
        trials.clustering,
        trials.centers
    from {{ ref('class_trials') }} as trials
    inner join {{ ref('class_selection') }} as selection using (clustering, classes)
    where selection.is_selected
),

profiles as (
    select
        profiles.*,
        by_state.centers as state_centers,
        by_behavior.centers as behavior_centers
    from {{ ref('leg_profiles') }} as profiles
    inner join centers as by_state on by_state.clustering = 'state'
    inner join centers as by_behavior on by_behavior.clustering = 'behavior'
),

distances as (
    select
        trip_number,
        leg,
        list_transform(state_centers, lambda c: list_distance(c, state_shares)) as to_state,
        list_transform(behavior_centers, lambda c: list_distance(c, behavior_shares)) as to_behavior
    from profiles
)

select
    trip_number,
    leg,
    list_position(to_state, list_min(to_state)) as state_class,
    list_position(to_behavior, list_min(to_behavior)) as behavior_class
from distances
