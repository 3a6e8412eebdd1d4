select
    cast(fits.states as integer) as states,
    fits.log_likelihood,
    cast(fits.parameters as integer) as parameters,
    fits.aic,
    fits.bic,
    cast(fits.iterations as integer) as iterations,
    fits.is_converged,
    fits.states = selected.states as is_selected,
    is_selected and fits.states = max(fits.states) over () and count(*) over () > 1 as is_at_limit,
    (fits.log_likelihood - min(fits.log_likelihood) over ())
    / nullif(max(fits.log_likelihood) over () - min(fits.log_likelihood) over (), 0)
        as share_of_gain
from {{ ref('hmm_fits') }} as fits
cross join {{ ref('selected_hmm') }} as selected
order by fits.states
