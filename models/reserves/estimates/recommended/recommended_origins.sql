with origins as (
    select
        valuation_id,
        pattern,
        unnest(origin_dates) as origin_date,
        unnest(ultimates) as ultimate
    from {{ ref('recommended_fits') }}
)

select
    valuation_id,
    'recommended' as method,
    origin_date,
    origins.ultimate,
    origins.pattern[estimated.age_months] as developed
from origins
inner join {{ ref('estimated_origins') }} as estimated using (valuation_id, origin_date)
