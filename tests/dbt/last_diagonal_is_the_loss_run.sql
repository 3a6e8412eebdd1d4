-- The last diagonal adds up to the transactions, or to each claim's last snapshot.
{% call when_all_are_built() %}
    with listed as (
        select
            insurer_id,
            line,
            paid,
            reserve,
            incurred
        from {{ ref('claims_screened') }}
        where
            excluded_by is null
            and not (select basis.is_cumulative from {{ ref('claim_basis') }} as basis)
        union all
        select
            insurer_id,
            line,
            arg_max(paid, valuation_date) as paid,
            arg_max(reserve, valuation_date) as reserve,
            arg_max(incurred, valuation_date) as incurred
        from {{ ref('claim_snapshots') }}
        group by insurer_id, line, claim_id, accident_date
    ),

    totals as (
        select
            insurer_id,
            line,
            sum(paid) as paid_loss,
            sum(reserve) as case_reserve,
            sum(incurred) as incurred_loss
        from listed
        group by insurer_id, line
    ),

    diagonals as (
        select
            insurer_id,
            line,
            sum(paid_loss) as paid_loss,
            sum(case_reserve) as case_reserve,
            sum(incurred_loss) as incurred_loss
        from {{ ref('claim_triangles') }}
        group by insurer_id, line, valuation_date
        qualify valuation_date = max(valuation_date) over (partition by insurer_id, line)
    )

    select totals.*
    from totals
    left join diagonals using (insurer_id, line)
    where
        abs(totals.paid_loss - coalesce(diagonals.paid_loss, 0))
        > 0.005 + 1e-12 * abs(totals.paid_loss)
        or abs(totals.case_reserve - coalesce(diagonals.case_reserve, 0))
        > 0.005 + 1e-12 * abs(totals.case_reserve)
        or abs(totals.incurred_loss - coalesce(diagonals.incurred_loss, 0))
        > 0.005 + 1e-12 * abs(totals.incurred_loss)
{% endcall %}
