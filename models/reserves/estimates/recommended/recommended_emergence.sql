-- The estimate has its own pattern and tail, which the chain ladder's shares would misplace. A
-- valuation before its priors has no row, as they saw its outcome.
with cells as (
    select
        cells.valuation_id,
        cells.origin_date,
        cells.measure,
        cells.cell_date,
        fits.pattern[origins.age_months] as developed,
        coalesce(fits.pattern[cells.age_months], 1) as developed_later
    from {{ ref('later_cells') }} as cells
    inner join {{ ref('recommended_fits') }} as fits using (valuation_id)
    inner join {{ ref('estimated_origins') }} as origins using (valuation_id, origin_date)
    inner join {{ ref('valuations') }} as valuations using (valuation_id)
    where
        valuations.valuation_date >= make_date(fits.prior_vintage, 12, 31)
        and (cells.measure = 'paid') = starts_with(fits.basis, 'paid')
)

select
    * exclude (developed, developed_later),
    'recommended' as method,
    {{ emerging_share('developed', 'developed_later') }} as share
from cells
