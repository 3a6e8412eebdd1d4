with diagonals as (
    select
        valuation_id,
        12 * year(origin_date) + month(origin_date) + age_months as month_number,
        max(origin_months) as origin_months
    from {{ ref('valued_cells') }}
    where paid_loss is not null or incurred_loss is not null
    group by all
),

spaced as (
    select
        *,
        month_number
        - lag(month_number) over (partition by valuation_id order by month_number) as months
    from diagonals
),

-- The usual time between two diagonals. A tie goes to the longer, since the last may be short.
steps as (
    select
        valuation_id,
        coalesce(if(months <= 12, months, null), origin_months) as step_months
    from spaced
    group by valuation_id, step_months
    qualify row_number() over (
        partition by valuation_id order by count(*) filter (months <= 12) desc, step_months desc
    ) = 1
)

-- The diagonals that are whole steps apart are those whose month leaves the usual remainder.
select
    valuation_id,
    steps.step_months,
    diagonals.month_number % steps.step_months as remainder
from diagonals
inner join steps using (valuation_id)
group by valuation_id, steps.step_months, remainder
qualify row_number() over (
    partition by valuation_id order by count(*) desc, min(diagonals.month_number) asc
) = 1
