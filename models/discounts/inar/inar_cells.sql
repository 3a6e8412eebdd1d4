select
    cast(row_number() over (order by ratings_id, course_term) - 1 as integer) as cell,
    ratings_id,
    course_term
from {{ ref('inar_rows') }}
where excluded_by is null
group by ratings_id, course_term
