-- No estimate is published while a selection matches nothing.
-- depends_on: {{ ref('used_selections') }}
with estimates as (
    select * from {{ ref('method_origins') }}
    union all by name
    select * from {{ ref('selected_origins') }}
)

select
    estimates.* replace (coalesce(estimates.is_overridden, false) as is_overridden),
    origins.* exclude (valuation_id, origin_date),
    {{ without_dust('estimates.ultimate - origins.paid_loss', 'abs(origins.paid_loss)') }}
        as unpaid,
    {{ without_dust('estimates.ultimate - origins.incurred_loss', 'abs(origins.incurred_loss)') }}
        as ibnr,
    estimates.ultimate * greatest(1 - origins.age_months / origins.origin_months, 0)
        as unexpired_loss
from estimates
inner join {{ ref('estimated_origins') }} as origins using (valuation_id, origin_date)
