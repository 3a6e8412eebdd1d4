{% call when_all_are_built() -%}
    select device_id
    from (
        select
            device_id,
            1 as accidents
        from {{ ref('accident_matches') }}
        where trip_id is not null or unmatched_reason = 'date_only'
        union all
        select
            device_id,
            -accidents as accidents
        from {{ ref('device_accidents') }}
    )
    group by device_id
    having sum(accidents) <> 0
{% endcall %}
