with changes as (
    select unnest(cash_changes, recursive := true) from {{ ref('law_fits') }}
)

select
    outcome,
    term,
    estimate_without_cash,
    estimate_with_cash,
    estimate_with_cash - estimate_without_cash as change,
    std_error_robust,
    std_error_clustered,
    p_value_robust,
    p_value_clustered
from changes
order by outcome, term
