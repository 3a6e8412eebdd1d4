-- A reserve is the sum of its origins and of its future payments, and the ultimate less the paid.
{% call when_all_are_built() %}
    with origins as (
        select
            insurer_id,
            line,
            method,
            sum(ultimate) as ultimate,
            sum(abs(ultimate) + abs(coalesce(paid_loss, 0))) as size
        from {{ ref('reserve_estimates_by_origin') }}
        group by all
    ),

    years as (
        select
            insurer_id,
            line,
            method,
            sum(payments) as payments
        from {{ ref('expected_payments') }}
        group by all
    )

    select totals.*
    from {{ ref('reserve_estimates') }} as totals
    full join origins using (insurer_id, line, method)
    left join years using (insurer_id, line, method)
    where
        totals.ultimate is null
        or origins.ultimate is null
        or greatest(
            abs(totals.ultimate - origins.ultimate),
            abs(totals.ultimate - totals.paid_loss - totals.unpaid),
            abs(totals.unpaid - years.payments)
        ) > 1e-8 * origins.size
{% endcall %}
