with ranked as (
    select
        trips.device_id,
        trips.device_number,
        sum(profiles.accidents) as accidents,
        row_number() over (
            order by
                sum(profiles.accidents) desc,
                md5({{ setting('seed') }} || ':' || trips.device_id)
        ) - 1 as place,
        {{ setting('validation_folds') }} as folds
    from {{ ref('leg_profiles') }} as profiles
    inner join {{ ref('trip_spans') }} as trips using (trip_number)
    group by trips.device_id, trips.device_number
)

-- Dealing devices out and back, the most accidents first, gives each fold about as many.
select
    device_id,
    device_number,
    accidents,
    cast(if(place // folds % 2 = 0, place % folds + 1, folds - place % folds) as integer) as fold
from ranked
