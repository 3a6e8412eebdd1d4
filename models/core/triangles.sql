with schedule_p as (
    select * from {{ ref('schedule_p') }}
),

-- Each branch names the columns that it has, and the others are NULL.
cells as (
    select
        insurer_id,
        insurer_name,
        line,
        make_date(accident_year, 1, 1) as origin_date,
        12 as origin_months,
        make_date(report_year, 12, 31) as valuation_date,
        12 * (report_year - accident_year + 1) as age_months,
        paid_loss,
        incurred_loss,
        null as case_reserve,
        null as reported_claims,
        null as closed_claims,
        earned_premium,
        null as exposure
    from schedule_p
    union all by name
    select * from {{ ref('claim_triangles') }}
)

select
    insurer_id,
    insurer_name,
    line,
    origin_date,
    origin_months::integer as origin_months,
    valuation_date,
    age_months::integer as age_months,
    paid_loss::double as paid_loss,
    incurred_loss::double as incurred_loss,
    case_reserve::double as case_reserve,
    reported_claims::double as reported_claims,
    closed_claims::double as closed_claims,
    earned_premium::double as earned_premium,
    exposure::double as exposure
from cells
order by insurer_id, line, origin_date, valuation_date
