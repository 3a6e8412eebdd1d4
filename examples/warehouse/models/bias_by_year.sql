select
    report_year,
    beta as cost_per_dollar_reserved
from {{ ref('lossmart', 'reserve_bias') }}
where scope = 'industry' and specification = 'no_intercept'
