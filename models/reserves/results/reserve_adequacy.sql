with developments as (
    select
        valuation_id,
        count(*)::integer as development_years,
        count(*) filter (development > 0)::integer as adverse_years,
        avg(development order by years_back) as mean_development
    from {{ ref('yearly_developments') }}
    group by valuation_id
),

-- Benjamini and Hochberg: among hundreds of triangles, some reject by chance alone.
ranked as (
    select
        *,
        p_value * count(*) over () / count(*) over (order by p_value) as scaled_p_value
    from {{ ref('persistence_tests') }}
),

tests as (
    select
        *,
        min(scaled_p_value) over (order by p_value desc) as q_value
    from ranked
)

select
    estimates.insurer_id,
    estimates.line,
    estimates.valuation_date,
    method,
    totals.booked_reserve,
    estimates.unpaid,
    totals.booked_reserve - estimates.unpaid as margin,
    {{ percentile_of('estimates.incurred_loss', 'fits.percentiles') }} as booked_percentile,
    fits.booked_weight,
    fits.ultimate_without_booked - estimates.paid_loss as unpaid_without_booked,
    {{ percentile_of('estimates.incurred_loss', 'fits.percentiles_without_booked') }}
        as percentile_without_booked,
    coalesce(developments.development_years, 0) as development_years,
    coalesce(developments.adverse_years, 0) as adverse_years,
    developments.mean_development,
    tests.statistic,
    tests.p_value,
    tests.q_value,
    tests.q_value <= {{ setting('significance_level') }} as is_persistent,
    estimates.is_reliable,
    estimates.reason
from {{ ref('total_estimates') }} as estimates
inner join {{ ref('recommended_totals') }} as totals using (valuation_id, method)
inner join {{ ref('recommended_fits') }} as fits using (valuation_id)
left join developments using (valuation_id)
left join tests using (valuation_id)
where not estimates.is_backtest and totals.booked_reserve is not null
order by estimates.insurer_id, estimates.line
