{{ config(materialized='view') }}

with totals as (
    select
        book,
        sum(exposure) as undiversified_risk
    from {{ ref('exposures') }}
    group by book
)

select
    totals.book,
    totals.undiversified_risk,
    variances.coverage,
    {{ risk_from('variances.variance', 'totals.undiversified_risk') }} as portfolio_risk
from totals
inner join {{ ref('book_variances') }} as variances using (book)
