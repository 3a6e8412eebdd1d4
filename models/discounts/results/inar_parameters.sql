select
    parameter,
    estimate,
    std_error,
    ci_low,
    ci_high,
    source
from {{ ref('inar_coefficients') }}
order by parameter not in ('base_frequency', 'carry_over', 'shape'), parameter
