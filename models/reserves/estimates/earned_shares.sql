-- Policies earn only up to the loss run's end, but an origin period is projected to its own.
select
    insurer_id,
    line,
    origin_date,
    max(age_months / origin_months) as earned_share
from {{ ref('offered_triangles') }}
where chosen_input = 'claims'
group by insurer_id, line, origin_date
having earned_share < 1
