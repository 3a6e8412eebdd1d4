{{ config(materialized='view') }}

with window_years as (
    select
        window_id,
        market,
        unnest(earlier_years) as year
    from {{ ref('risk_windows') }}
    where is_covered
)

select
    window_years.window_id,
    holdings.*
from {{ ref('holdings') }} as holdings
inner join window_years using (market, year)
