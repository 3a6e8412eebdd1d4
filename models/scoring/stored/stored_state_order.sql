select
    state - 1 as fitted_state,
    state
from {{ ref('hmm_states') }}
