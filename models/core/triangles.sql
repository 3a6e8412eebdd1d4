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
from {{ ref('offered_triangles') }}
where input = chosen_input
order by insurer_id, line, origin_date, valuation_date
