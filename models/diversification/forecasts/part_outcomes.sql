{{ config(materialized='view') }}

select
    exposures.*,
    holdings.loss_ratio,
    means.mean_loss_ratio,
    means.expected_loss_ratio
from {{ ref('exposures') }} as exposures
inner join {{ ref('holdings') }} as holdings using (book, part)
inner join {{ ref('part_means') }} as means using (window_id, part)
