with windows as (
    select * from {{ ref('risk_windows') }}
    where is_covered
),

-- The rows without a part are those of the whole line.
deviations as (
    select
        window_id,
        line_number,
        part,
        count(*) as observations,
        {{ without_dust('stddev_samp(loss_ratio)', 'avg(loss_ratio)') }} as risk
    from {{ ref('window_holdings') }}
    where not is_outlier
    group by window_id, line_number, rollup (part)
),

-- A part that is new this year has no history, but its line may have.
written as (
    select
        windows.window_id,
        windows.year,
        parts.market,
        parts.line,
        parts.state,
        parts.part,
        parts.line_number
    from windows
    inner join {{ ref('parts') }} as parts using (market)
    where list_has_any(parts.years, list_append(windows.earlier_years, windows.year))
)

select
    written.*,
    cast(coalesce(own.observations, 0) as integer) as observations,
    coalesce(own.observations, 0) < {{ setting('min_risk_observations') }} as is_fallback,
    if(own.observations >= {{ setting('min_risk_observations') }}, own.risk, whole.risk) as risk
from written
left join deviations as own on written.window_id = own.window_id and written.part = own.part
left join deviations as whole
    on
        written.window_id = whole.window_id and written.line_number = whole.line_number
        and whole.part is null
