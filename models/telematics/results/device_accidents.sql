with driven as (
    select
        device_id,
        sum(miles) as miles
    from {{ ref('trips') }}
    group by device_id
),

counted as (
    select
        device_id,
        count(*) as accidents,
        count(excluded_by) as date_only_accidents,
        {{ net_sum('loss_amount') }} as loss_amount,
        count(*) - count(loss_amount) as accidents_without_amount
    from {{ ref('matched_accidents') }}
    where excluded_by is null or excluded_by = 'date_only'
    group by device_id
)

select
    driven.device_id,
    driven.miles,
    cast(coalesce(counted.accidents, 0) as integer) as accidents,
    cast(coalesce(counted.date_only_accidents, 0) as integer) as date_only_accidents,
    cast(coalesce(counted.accidents_without_amount, 0) as integer) as accidents_without_amount,
    if(counted.accidents is null, 0, counted.loss_amount) as loss_amount
from driven
left join counted using (device_id)
where exists (select 1 from {{ files_of('accidents') }})
order by driven.device_id
