{% call when_all_are_built() -%}
    with seconds as (
        select
            trip_id,
            count(*) as seconds,
            max(second) + 1 as span,
            count_if(not is_near_accident) as counted
        from {{ ref('trip_seconds') }}
        group by trip_id
    ),

    states as (
        select
            trip_id,
            sum(seconds) as counted
        from {{ ref('trip_states') }}
        group by trip_id
    )

    select trips.trip_id
    from {{ ref('trips') }} as trips
    left join seconds on trips.trip_id = seconds.trip_id
    left join states on trips.trip_id = states.trip_id
    where
        {{ setting('store_trip_seconds') }}
        and (trips.seconds, trips.seconds, states.counted)
        is distinct from (seconds.seconds, seconds.span, seconds.counted)
{% endcall %}
