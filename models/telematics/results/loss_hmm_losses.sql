select
    risk_class,
    symbol,
    loss_probability,
    shape,
    scale,
    shape * scale as mean_severity,
    seconds,
    accidents
from {{ ref('loss_cells') }}
where fold = 0
order by risk_class, symbol
