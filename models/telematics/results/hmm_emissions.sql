select
    states.state,
    symbols.symbol,
    model.emissions[states.fitted_state + 1][symbols.symbol + 1] as probability
from {{ ref('selected_hmm') }} as model
cross join {{ ref('state_order') }} as states
cross join {{ ref('symbols') }} as symbols
order by states.state, symbols.symbol
