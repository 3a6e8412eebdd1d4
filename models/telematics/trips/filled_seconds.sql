{{ config(materialized='lossmart_sharded') }}

-- One sort serves all: a filled second and the one before it lie on the line between two readings.
with steps as (
    select
        *,
        clock - lag(clock) over device as since_last,
        lead(clock) over device - clock as until_next,
        is_by_heading = lag(is_by_heading) over device as has_same_sensor,
        lag(speed_mph) over device as earlier_speed,
        lag(x) over device as earlier_x,
        lag(y) over device as earlier_y,
        lag(z) over device as earlier_z
    from {{ ref('observed_seconds') }}
    window device as (partition by device_number order by clock)
),

-- A stretch is a run of readings with no gap too long to fill.
stretches as (
    select
        steps.*,
        settings.stopped_below_mph,
        settings.hard_brake_mph,
        coalesce(steps.since_last > settings.max_gap_seconds, true) as starts_stretch,
        coalesce(steps.until_next > settings.max_gap_seconds, true) as ends_stretch,
        if(starts_stretch, 1, steps.since_last) as gap,
        if(starts_stretch, null, (steps.earlier_speed - steps.speed_mph) / gap) as fall_mph
    from steps
    cross join {{ ref('settings') }} as settings
),

gaps as (
    select unnest(generate_series(1, max_gap_seconds)) as gap from {{ ref('settings') }}
),

-- A reading stands for the seconds back to the last one. Joining them is faster than unnesting.
offsets as (
    select
        gap,
        unnest(range(gap)) as back
    from gaps
),

spread as (
    select
        stretches.*,
        offsets.back
    from stretches
    inner join offsets on stretches.gap = offsets.gap
),

interpolated as (
    select
        *,
        speed_mph + coalesce(fall_mph, 0) * back as speed_now,
        {% for axis in 'xyz' %}
            {{ axis }} + (earlier_{{ axis }} - {{ axis }}) * back / gap as now_{{ axis }},
            now_{{ axis }} + (earlier_{{ axis }} - {{ axis }}) / gap as before_{{ axis }},
        {% endfor %}
        {{ reaches('speed_now', 'stopped_below_mph') }} as is_moving,
        coalesce({{ reaches('speed_now + fall_mph', 'stopped_below_mph') }}, false) as was_moving
    from spread
)

select
    device_number,
    clock - back as clock,
    speed_now as speed_mph,
    back > 0 as is_interpolated,
    starts_stretch,
    ends_stretch and back = 0 as ends_stretch,
    is_moving,
    was_moving,
    coalesce({{ exceeds('fall_mph', 'hard_brake_mph') }}, false) as is_hard_brake,
    case
        when starts_stretch or not has_same_sensor then null
        when not is_by_heading then {{ angle_between('now_', 'before_') }}
        -- At a standstill, a GPS heading wanders.
        when is_moving and was_moving then {{ angle_between('', 'earlier_') }} / gap
    end as turn_degrees
from interpolated
