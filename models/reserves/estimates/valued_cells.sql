with cells as (
    select
        valuations.valuation_id,
        insurer_id,
        line,
        valuations.valuation_date,
        valuations.is_backtest,
        origin_date,
        triangles.origin_months,
        triangles.age_months,
        triangles.valuation_date as cell_date,
        triangles.paid_loss,
        triangles.incurred_loss,
        triangles.case_reserve,
        triangles.reported_claims,
        triangles.closed_claims,
        triangles.earned_premium / coalesce(shares.earned_share, 1) as earned_premium,
        triangles.exposure / coalesce(shares.earned_share, 1) as exposure
    from {{ ref('valuations') }} as valuations
    inner join {{ ref('triangles') }} as triangles using (insurer_id, line)
    left join {{ ref('earned_shares') }} as shares using (insurer_id, line, origin_date)
    where triangles.valuation_date <= valuations.valuation_date
),

last_ages as (
    select
        valuation_id,
        max(age_months) as last_age
    from cells
    where paid_loss is not null or incurred_loss is not null
    group by valuation_id
)

select
    cells.*,
    -- Schedule P drops an accident year after ten years. What it still owes is then unknown.
    cells.age_months + date_diff('month', cells.cell_date, cells.valuation_date)
    <= last_ages.last_age as is_estimated
from cells
inner join last_ages using (valuation_id)
