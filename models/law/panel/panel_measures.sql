with built_in as (
    unpivot {{ ref('panel_rows') }}
    on {{ risk_columns() }}, long_tail_share, log_assets, log_age, hhi_state, hhi_line, cash_ratio
    into name measure value value
),

measures as (
    select
        company_code,
        year,
        measure,
        value
    from built_in

    union all

    select
        own.company_code,
        own.year,
        own.outcome as measure,
        own.value
    from {{ ref('financial_outcomes') }} as own
    semi join {{ ref('panel_rows') }} using (company_code, year)
),

-- DuckDB's quantiles take only a constant share, so this interpolates as they do.
places as (
    select
        measure,
        list(value order by value) as ordered,
        (count(*) - 1) * {{ setting('winsorized_share') }} as place
    from measures
    group by measure
),

limits as (
    select
        measure,
        cast(floor(place) as integer) + 1 as below,
        ordered[below] + place % 1 * coalesce(ordered[below + 1] - ordered[below], 0) as lowest,
        ordered[-below] + place % 1 * coalesce(ordered[-below - 1] - ordered[-below], 0) as highest
    from places
)

select
    measures.company_code,
    measures.year,
    measures.measure,
    least(greatest(measures.value, limits.lowest), limits.highest) as value
from measures
inner join limits using (measure)
