select
    if(state_a = 'all', 'lines', 'states') as comparison,
    line_a,
    state_a,
    line_b,
    state_b,
    observations_a,
    observations_b,
    statistic,
    p_value,
    is_exact
from {{ ref('smirnov_tests') }}
order by comparison, line_a, state_a, line_b, state_b
