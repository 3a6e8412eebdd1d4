select
    cast(0 as bigint) as trip_number,
    0 as leg,
    0 as accidents
where false
