with devices as (
    select
        count_if(sampled_miles = 0) as without_driving,
        count(*) - count(miles) as without_periods
    from {{ ref('device_prices') }}
),

trips as (
    select max(earlier_trips) as most_earlier_trips from {{ ref('sampled_trips') }}
),

fleet as (
    select
        experience.*,
        devices.*,
        trips.most_earlier_trips,
        summary.is_flat,
        summary.driving_weight,
        summary.driving_z_score,
        (select count(*) from {{ ref('matched_accidents') }})
        - (select count(*) from {{ ref('rated_accidents') }}) as unrated_accidents
    from {{ ref('fleet_experience') }} as experience
    cross join {{ ref('device_price_summary') }} as summary
    cross join devices
    cross join trips
),

flat as (
    select
        if(is_flat, 'Every price is flat: ', 'Prices go by own claims alone: ')
        || case
            when claims_input is null
                then 'there are no claims to learn from. Give device_periods or accidents.'
            when devices_with_claims < {{ setting('min_devices_with_claims') }}
                then format(
                    'devices with claims number {:,}, and it takes {:,}.',
                    devices_with_claims, {{ setting('min_devices_with_claims') }}
                )
            when driving_weight = 0
                then 'on held-out devices, driving did not predict claims beyond chance.'
        end as reason
    from fleet
),

notes as (
    select
        unnest([
            {% for condition, text, value in (
                ("claims_input = 'accidents' and unrated_accidents > 0",
                'The prices omit accidents outside the days on which their device has trips: {:,}.',
                'unrated_accidents'),
                ('without_driving > 0',
                'Devices with a period but no trip are priced as average drivers: {:,}.',
                'without_driving'),
                ('claims_input is not null and without_periods > 0',
                'Devices with trips but no period are priced on their driving alone: {:,}.',
                'without_periods'),
                ('claims > 0 and mean_claim is null',
                'There is no premium a mile, since no amount above 0 is known. Claims: {:,}.',
                'claims'),
                ('mean_claim is not null and claims > claims_with_amount',
                'Claims with no amount count at the mean of the others: {:,}.',
                'claims - claims_with_amount')
            ) %}
                if({{ condition }}, format('{{ text }}', {{ value }}), null),
            {% endfor %}
            if(
                driving_z_score is not null and most_earlier_trips = 0,
                'No device has two trips, so each sample is taken for its usual driving.',
                null
            )
        ]) as reason
    from fleet
),

reasons as (
    select
        'device_price_evidence' as subject,
        reason
    from flat
    union all
    select
        'device_prices' as subject,
        reason
    from notes
)

select
    reasons.subject,
    'input' as scope,
    coalesce(fleet.claims_input, 'device_periods') as scope_id,
    reasons.reason
from reasons
cross join fleet
where reasons.reason is not null
