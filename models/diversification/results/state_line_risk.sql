select
    year,
    state,
    line,
    risk,
    observations,
    is_fallback
from {{ ref('part_risks') }}
where market = 'state_page' and risk is not null
order by year, state, line
