with profiles as (
    select
        leg > 0 as is_copy,
        seconds,
        behavior_shares || [long_drive_seconds / seconds] || state_shares as shares
    from {{ ref('leg_profiles') }}
    where {{ is_simulated() }}
),

spread as (
    select
        is_copy,
        seconds,
        generate_subscripts(shares, 1) as place,
        unnest(shares) as share
    from profiles
)

select
    coalesce(
        ['band_0', 'band_1', 'band_2', 'band_3', 'hard_brake', 'big_turn', 'long_drive'][place],
        'state_' || (place - 7)
    ) as feature,
    {% for side, rows in [('original', 'not is_copy'), ('simulated', 'is_copy')] %}
        sum(share * seconds) filter ({{ rows }}) / sum(seconds) filter ({{ rows }})
            as {{ side }}_share,
        avg(share) filter ({{ rows }}) as {{ side }}_trip_mean,
        stddev_samp(share) filter ({{ rows }}) as {{ side }}_trip_std_dev,
    {% endfor %}
    true as is_simulated
from spread
group by place
order by place
