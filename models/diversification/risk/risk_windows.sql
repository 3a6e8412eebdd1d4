with years as (
    select
        market,
        year,
        min(part) as first_part,
        max(part) as last_part
    from {{ ref('holdings') }}
    group by market, year
),

windows as (
    select
        *,
        cast(row_number() over (order by market, year) as integer) as window_id,
        range(year - {{ setting('risk_window_years') }}, year) as earlier_years,
        list(year) over (partition by market) as covered_years
    from years
)

select
    * exclude (covered_years),
    list_filter(earlier_years, lambda y: not list_contains(covered_years, y)) as missing_years,
    list_has_all(covered_years, earlier_years) as is_covered
from windows
