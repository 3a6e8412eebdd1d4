with by_origin as (
    select
        valuation_id,
        origins.method,
        shares.future_year,
        {{ emerging_amount('origins.unpaid', 'shares.share', "origins.basis = 'paid'") }}
        - {{ emerging_amount('origins.unpaid', 'shares.share_before', "origins.basis = 'paid'") }}
            as payments
    from {{ ref('origin_estimates') }} as origins
    inner join {{ ref('payment_shares') }} as shares using (valuation_id, origin_date)
    where origins.method <> 'recommended'
    union all
    select
        valuation_id,
        method,
        future_year,
        payments
    from {{ ref('recommended_payments') }}
),

by_year as (
    select
        valuation_id,
        method,
        future_year,
        {{ steady_sum('payments') }} as payments,
        count(payments) = count(*) as is_known
    from by_origin
    group by all
)

select
    totals.insurer_id,
    totals.line,
    totals.valuation_date,
    method,
    by_year.future_year::integer as future_year,
    last_day(totals.valuation_date + to_years(by_year.future_year::integer)) as year_end,
    by_year.payments
from by_year
inner join {{ ref('total_estimates') }} as totals using (valuation_id, method)
where totals.unpaid is not null
qualify bool_and(by_year.is_known) over (partition by valuation_id, method)
order by totals.insurer_id, totals.line, method, future_year
