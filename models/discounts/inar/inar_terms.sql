select
    cell,
    1 as precedence,
    'base_frequency' as parameter,
    1 as value
from {{ ref('inar_cells') }}
where ratings_id is not null

union all

select
    cells.cell,
    2 as precedence,
    terms.parameter,
    terms.value
from {{ ref('inar_cells') }} as cells
inner join {{ ref('rating_terms') }} as terms using (ratings_id)

union all

select
    cell,
    3 as precedence,
    course_term as parameter,
    1 as value
from {{ ref('inar_cells') }}
where course_term is not null
