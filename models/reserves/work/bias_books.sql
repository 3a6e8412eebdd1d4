with cells as (
    select
        *,
        origin_months = 12 and age_months % 12 = 0 as is_yearly
    from {{ ref('offered_triangles') }}
    where input = chosen_input and input <> 'schedule_p'
)

select
    insurer_id,
    line,
    input,
    case
        when count_if(is_yearly) = 0 then 'origin years at ages of whole years'
        when count(incurred_loss - paid_loss) = 0 then 'both paid and incurred losses'
        when count(earned_premium) = 0 then 'earned premium'
    end as lack
from cells
group by insurer_id, line, input
