with totals as (
    select * from {{ ref('total_estimates') }}
),

-- The lognormal is of what is unpaid, or of the ultimate where payments are unknown.
lognormals as (
    select
        *,
        coalesce(unpaid, ultimate) as mean,
        if(std_error = 0, 0, ln(1 + power(std_error / mean, 2))) as log_variance
    from totals
    where method like '%chain_ladder' and (std_error = 0 or (mean > 0 and std_error > 0))
)

-- One branch a kind of method.
select
    lognormals.valuation_id,
    lognormals.method,
    normal.percentile,
    lognormals.ultimate + lognormals.mean
    * (exp(normal.z_score * sqrt(lognormals.log_variance) - lognormals.log_variance / 2) - 1)
        as ultimate
from lognormals
cross join {{ ref('normal_percentiles') }} as normal
union all by name
select
    valuation_id,
    totals.method,
    generate_subscripts(draws.percentiles, 1) as percentile,
    totals.paid_loss + unnest(draws.percentiles) as ultimate
from {{ ref('bootstrap_summaries') }} as draws
inner join totals using (valuation_id)
where draws.origin_date is null and totals.method = 'paid_bootstrap'
union all by name
select
    valuation_id,
    'recommended' as method,
    generate_subscripts(percentiles, 1) as percentile,
    unnest(percentiles) as ultimate
from {{ ref('recommended_fits') }}
