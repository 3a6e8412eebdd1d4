select
    cell,
    1 as precedence,
    'base' as term,
    1 as value
from {{ ref('premium_cells') }}

union all

select
    cells.cell,
    2 as precedence,
    terms.parameter as term,
    coalesce((terms.value - numbers.base_value) / numbers.unit, 1) as value
from {{ ref('premium_cells') }} as cells
inner join {{ ref('rating_terms') }} as terms using (ratings_id)
left join {{ ref('premium_numbers') }} as numbers on terms.parameter = numbers.rating

union all

select
    cell,
    3 as precedence,
    'course=' || course_level as term,
    1 as value
from {{ ref('premium_cells') }}
where course_level <> 'untrained'
