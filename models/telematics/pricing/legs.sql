{{ config(materialized='lossmart_sharded') }}

select
    profiles.*,
    folds.device_number,
    folds.fold
from {{ ref('leg_profiles') }} as profiles
inner join {{ ref('trip_spans') }} as trips on profiles.trip_number = trips.trip_number
inner join {{ ref('device_folds') }} as folds on trips.device_number = folds.device_number
where profiles.leg > 0
order by profiles.trip_number, profiles.leg
