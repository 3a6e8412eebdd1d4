with ranked as (
    select
        device_id,
        device_number,
        sum(accidents) as accidents,
        row_number() over (
            order by sum(accidents) desc, md5({{ setting('seed') }} || ':' || device_id)
        ) - 1 as place,
        {{ setting('validation_folds') }} as folds
    from {{ ref('leg_profiles') }}
    inner join {{ ref('trip_spans') }} using (trip_number)
    group by device_id, device_number
)

-- Dealing devices out and back, the most accidents first, gives each fold about as many.
select
    device_id,
    device_number,
    accidents,
    cast(if(place // folds % 2 = 0, place % folds + 1, folds - place % folds) as integer) as fold
from ranked
