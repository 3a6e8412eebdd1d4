with forecasts as (
    select unnest(forecasts || (holdout).forecasts, recursive := true)
    from {{ ref('premium_fits') }}
)

select
    cast(year as integer) as year,
    measure,
    expected,
    range_low,
    range_high,
    ci_low,
    ci_high,
    actual
from forecasts
order by year, measure
