-- Each branch names the columns that it has, and the others are NULL.
with cells as (
    select
        'schedule_p' as input,
        insurer_id,
        insurer_name,
        line,
        make_date(accident_year, 1, 1) as origin_date,
        12 as origin_months,
        make_date(report_year, 12, 31) as valuation_date,
        12 * (report_year - accident_year + 1) as age_months,
        paid_loss,
        incurred_loss,
        earned_premium
    from {{ ref('schedule_p') }}
    union all by name
    select
        'triangles' as input,
        *
    from {{ ref('given_triangles') }}
    union all by name
    select
        'claims' as input,
        *
    from {{ ref('claim_triangles') }}
)

-- Two inputs may describe the same claims, so an insurer's line is taken whole from one.
select
    *,
    arg_min(input, list_position(['schedule_p', 'triangles', 'claims'], input))
        over (partition by insurer_id, lower(line))
        as chosen_input
from cells
