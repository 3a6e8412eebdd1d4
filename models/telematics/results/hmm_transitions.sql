select
    origins.state as from_state,
    targets.state as to_state,
    model.transitions[origins.fitted_state + 1][targets.fitted_state + 1] as probability
from {{ ref('selected_hmm') }} as model
cross join {{ ref('state_order') }} as origins
cross join {{ ref('state_order') }} as targets
order by from_state, to_state
