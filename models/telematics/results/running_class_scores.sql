with devices as (
    select
        *,
        2 * deviance_difference - sum(deviance_difference) over (partition by device_id)
            as from_other
    from {{ ref('running_devices') }}
    where is_scored
)

select
    clustering,
    cast(count(*) as integer) as devices,
    cast(sum(accidents) as bigint) as accidents,
    sum(deviance_difference) as deviance_less_flat,
    sqrt(count(*) * var_samp(deviance_difference)) as deviance_less_flat_std_error,
    sum(from_other) as deviance_less_other,
    sqrt(count(*) * var_samp(from_other)) as deviance_less_other_std_error
from devices
group by clustering
order by clustering
