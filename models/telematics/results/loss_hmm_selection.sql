select
    cast(classes as integer) as classes,
    log_likelihood,
    penalized_log_likelihood,
    cast(parameters as integer) as parameters,
    aic,
    bic,
    held_out_log_likelihood,
    cast(iterations as integer) as iterations,
    is_converged,
    is_selected
from {{ ref('loss_hmm_fits') }}
order by classes
