select
    cast(model as integer) as model,
    term,
    estimate,
    std_error,
    ci_low,
    ci_high,
    p_value,
    clustered_std_error,
    is_reference,
    {{ is_simulated() }} as is_simulated
from {{ ref('frequency_terms') }}
where held_out_fold = 0 and estimate is not null
order by model, term
