{% call when_all_are_built() -%}
    select trip_id
    from (
        select
            trip_id,
            1 as accidents
        from {{ ref('accident_matches') }}
        where trip_id is not null
        union all
        select
            trip_id,
            -accidents as accidents
        from {{ ref('frequency_sample') }}
        where not is_simulated
    )
    group by trip_id
    having sum(accidents) <> 0
{% endcall %}
