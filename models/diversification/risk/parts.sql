-- Premiums alone decide which parts a year has, so that its losses cannot move its own matrix.
with written as (
    select
        market,
        line,
        state,
        list(distinct year) as years
    from {{ ref('offered_parts') }}
    where excluded_by is null or excluded_by like 'losses%'
    group by market, line, state
)

select
    *,
    cast(row_number() over (order by market, line, state) as integer) as part,
    cast(dense_rank() over (order by market, line) as integer) as line_number
from written
