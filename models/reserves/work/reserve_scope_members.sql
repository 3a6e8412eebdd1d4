with books as (
    select distinct
        insurer_id,
        insurer_name,
        line
    from {{ ref('yearly_cells') }}
)

select
    'industry' as scope,
    'all' as scope_id,
    'All insurers' as scope_name,
    insurer_id,
    line
from books
union all
select
    'line' as scope,
    line as scope_id,
    line as scope_name,
    insurer_id,
    line
from books
union all
select
    'insurer' as scope,
    insurer_id as scope_id,
    coalesce(insurer_name, insurer_id) as scope_name,
    insurer_id,
    line
from books
