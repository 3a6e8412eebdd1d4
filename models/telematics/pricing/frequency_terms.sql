select
    model,
    held_out_fold,
    lowest_log_rate,
    highest_log_rate,
    unnest(terms, recursive := true)
from {{ ref('frequency_fits') }}
