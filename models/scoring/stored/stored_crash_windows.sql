select
    cast(0 as bigint) as trip_number,
    0 as leg,
    0 as accidents,
    0 as last_kept,
    0 as last_left_out
where false
