select
    year,
    line,
    cast(count(*) as integer) as states,
    {{ center_and_spread('risk') }},
    quantile_cont(risk, 0.25) as percentile_25,
    quantile_cont(risk, 0.75) as percentile_75
from {{ ref('state_line_risk') }}
-- A fallback repeats the whole line's risk, and says nothing of its state.
where not is_fallback
group by year, line
order by year, line
