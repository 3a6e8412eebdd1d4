with trips as (
    select * from {{ ref('sampled_trips') }}
),

samples as (
    select
        device,
        count(*) as trips
    from trips
    group by device
),

by_period as (
    select
        'device_periods' as claims_input,
        devices.device,
        row_number() over (order by periods.device_id, periods.period_start) as place,
        coalesce(samples.trips, 0) as rated_trips,
        periods.miles,
        periods.miles as usual_miles,
        periods.claim_count as claims,
        if(periods.incurred_loss is null, 0, periods.claim_count) as claims_with_amount,
        periods.incurred_loss as losses
    from {{ ref('device_periods') }} as periods
    inner join {{ ref('insured_devices') }} as devices on periods.device_id = devices.device_id
    left join samples on devices.device = samples.device
),

accidents as (
    select
        rated_trip_number as trip_number,
        count(*) as claims,
        count(loss_amount) as claims_with_amount,
        {{ net_sum('loss_amount') }} as losses
    from {{ ref('rated_accidents') }}
    group by rated_trip_number
),

-- An accident cuts its trip short and so shapes it. A trip is therefore rated on those before it.
by_trip as (
    select
        'accidents' as claims_input,
        trips.device,
        trips.trip_number as place,
        trips.earlier_trips as rated_trips,
        trips.miles,
        coalesce(avg(trips.miles) over earlier, avg(trips.miles) over ()) as usual_miles,
        coalesce(accidents.claims, 0) as claims,
        coalesce(accidents.claims_with_amount, 0) as claims_with_amount,
        accidents.losses
    from trips
    left join accidents on trips.trip_number = accidents.trip_number
    where exists (select 1 from {{ files_of('accidents') }})
    window earlier as (
        partition by trips.device order by trips.trip_number
        rows between unbounded preceding and 1 preceding
    )
)

select * from by_period
union all by name
select * from by_trip
where not exists (select 1 from by_period)
