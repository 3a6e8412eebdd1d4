select
    cast(fits.states as integer) as states,
    fits.log_likelihood,
    cast(fits.parameters as integer) as parameters,
    fits.aic,
    fits.bic,
    cast(fits.iterations as integer) as iterations,
    fits.is_converged,
    fits.states = selected.states as is_selected
from {{ ref('hmm_fits') }} as fits
cross join {{ ref('selected_hmm') }} as selected
order by fits.states
