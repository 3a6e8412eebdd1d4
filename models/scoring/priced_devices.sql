with totals as (
    select
        device_id,
        count(*) as trips,
        min(started_at) as first_trip_at,
        max(started_at) as last_trip_at,
        sum(seconds) as seconds,
        sum(miles) as miles,
        sum(unseen_seconds) as unseen_seconds,
        sum(expected_accidents) as expected_accidents,
        sum(running_expected_accidents) / sum(running_seconds) as running_rate,
        sum(expected_loss) as expected_loss,
        bool_or(is_simulated) as is_simulated
    from {{ source('lossmart_scores', 'scored_trips') }}
    group by device_id
),

-- Against the fleet of the fit, so that one device's day moves no other's price.
fleet as (
    select sum(expected_accidents) / sum(seconds) as rate from {{ ref('device_rates') }}
),

running_fleet as (
    select sum(seconds * rate_per_million_seconds) / sum(seconds) / 1e6 as rate
    from {{ ref('running_class_rates') }}
    where clustering = 'state'
),

balance as (
    select sum(balanced_expected_loss) / sum(expected_loss) as factor
    from {{ ref('device_premiums') }}
)

select
    totals.* exclude (totals.running_rate),
    1e6 * totals.expected_accidents / totals.seconds as rate_per_million_seconds,
    totals.expected_accidents / totals.seconds / fleet.rate as relativity,
    totals.running_rate / running_fleet.rate as running_relativity,
    totals.expected_loss / totals.miles as loss_per_mile,
    totals.expected_loss * balance.factor as balanced_expected_loss
from totals
cross join fleet
cross join running_fleet
cross join balance
order by totals.device_id
