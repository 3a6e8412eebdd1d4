select
    insurer_id,
    year,
    state,
    line,
    premium as direct_premiums_written,
    losses as direct_losses_incurred,
    loss_ratio,
    weight,
    is_outlier
from {{ ref('holdings') }}
where market = 'state_page'
