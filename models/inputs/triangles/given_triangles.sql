with given as (
    select * from {{ ref('triangle_rows') }}
),

-- Among increments, a period that no row lists has the sum of the period before.
quiet as (
    select loaded.* from {{ ref('input_triangles') }} as loaded
    semi join given using (insurer_id, line, origin_date)
    where loaded.status = 'carried_forward'
),

all_rows as (
    select * from given
    union all by name
    select * from quiet
),

-- The reader has kept each amount on one row of its cell, so max() only collects.
cells as (
    select
        insurer_id,
        line,
        origin_date,
        origin_months,
        valuation_date,
        age_months,
        max(paid_loss) as paid,
        max(incurred_loss) as incurred,
        max(case_reserve) as case_reserve,
        max(reported_claims) as reported_claims,
        max(closed_claims) as closed_claims,
        max(earned_premium) as earned_premium,
        max(exposure) as exposure
    from all_rows
    group by all
),

-- A premium may stand on one row of its origin, or in a table of its own, with no age.
origins as (
    select
        insurer_id,
        line,
        origin_date,
        arg_max(earned_premium, coalesce(age_months, 9999)) as earned_premium,
        arg_max(exposure, coalesce(age_months, 9999)) as exposure
    from cells
    group by insurer_id, line, origin_date
),

names as (
    select
        insurer_id,
        arg_max(insurer_name, (valuation_date, insurer_name)) as insurer_name
    from given
    group by insurer_id
)

select
    insurer_id,
    names.insurer_name,
    line,
    origin_date,
    cells.origin_months,
    cells.valuation_date,
    cells.age_months,
    -- Only amounts of the same cell are combined: a gap in one leaves the sum unknown.
    coalesce(cells.paid, cells.incurred - cells.case_reserve) as paid_loss,
    coalesce(cells.incurred, cells.paid + cells.case_reserve) as incurred_loss,
    cells.case_reserve,
    cells.reported_claims,
    cells.closed_claims,
    coalesce(cells.earned_premium, origins.earned_premium) as earned_premium,
    coalesce(cells.exposure, origins.exposure) as exposure
from cells
inner join origins using (insurer_id, line, origin_date)
inner join names using (insurer_id)
where
    coalesce(
        cells.paid, cells.incurred, cells.case_reserve, cells.reported_claims, cells.closed_claims
    ) is not null
