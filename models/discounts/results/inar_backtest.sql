with backtests as (
    select unnest(backtest) from {{ ref('inar_fits') }}
),

scores as (
    select unnest(scores, recursive := true) from backtests
)

select
    model,
    cast(year as integer) as year,
    cast(policies as integer) as policies,
    cast(claims as integer) as claims,
    expected_claims,
    log_score,
    deviance,
    log_score_less_inar,
    std_error
from scores
order by model
