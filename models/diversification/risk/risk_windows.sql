with years as (
    select
        market,
        year,
        count(*) as holdings,
        min(part) as first_part,
        max(part) as last_part,
        range(year - {{ setting('risk_window_years') }}, year) as earlier_years
    from {{ ref('holdings') }}
    group by market, year
),

earlier as (
    select
        years.market,
        years.year,
        earlier.year as earlier_year
    from years
    inner join years as earlier
        on years.market = earlier.market and list_contains(years.earlier_years, earlier.year)
    -- A few stray rows do not make up for a missing year.
    qualify
        earlier.holdings >= {{ setting('min_year_share') }}
        * max(earlier.holdings) over (partition by years.market, years.year)
),

covers as (
    select
        market,
        year,
        list(earlier_year) as covered_years
    from earlier
    group by market, year
),

windows as (
    select
        years.*,
        cast(row_number() over (order by years.market, years.year) as integer) as window_id,
        coalesce(covers.covered_years, []) as covered_years
    from years
    left join covers using (market, year)
)

select
    * exclude (holdings, covered_years),
    list_filter(earlier_years, lambda y: not list_contains(covered_years, y)) as missing_years,
    list_has_all(covered_years, earlier_years) as is_covered
from windows
