with lines as (
    select * from {{ ref('statement_lines') }}
)

select
    whole.statement_line,
    part.statement_line as part,
    case
        when whole.kind = 'line' then 1
        when whole.kind = 'group' then 2
        when whole.statement_line in ('19', '21') then 3
        when whole.kind = 'rollup' then 4
        else 5
    end as level
from lines as whole
inner join lines as part on whole.statement_line <> part.statement_line
where
    case
        when whole.kind = 'total' then true
        when whole.kind = 'line' then part.parent = whole.statement_line
        when whole.kind = 'group' then part.line = whole.line
        when whole.statement_line in ('19', '21')
            then
                starts_with(part.statement_line, whole.statement_line || '.')
                or part.statement_line in ('personal_auto', 'commercial_auto')
        when part.kind in ('line', 'group')
            then
                (whole.statement_line = 'personal_lines')
                = (part.segment is not distinct from 'personal')
        else part.statement_line in ('19', '21')
    end
