with estimates as (
    select
        *,
        -- Methods are compared on payments, unless some are unknown.
        if(
            bool_and(paid_loss is not null) over (partition by valuation_id), 'paid', 'incurred'
        ) as common_measure
    from {{ ref('origin_estimates') }}
)

select
    cells.*,
    estimates.method,
    cells.measure = estimates.common_measure as is_common_measure,
    {{ emerging_amount(
        "if(cells.measure = 'paid', estimates.unpaid, estimates.ibnr)",
        'coalesce(own.share, cells.share)',
        'cells.measure = estimates.basis'
    ) }} as expected
from estimates
inner join {{ ref('later_cells') }} as cells using (valuation_id, origin_date)
left join {{ ref('recommended_emergence') }} as own
    using (valuation_id, origin_date, method, measure, cell_date)
where
    cells.measure in (estimates.common_measure, estimates.basis)
    and (estimates.method <> 'recommended' or own.share is not null)
