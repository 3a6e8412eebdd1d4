with lines as (
    select * from {{ ref('statement_lines') }}
),

-- Each sum of lines, with every line that it includes in whole or in part.
sums as (
    select
        whole.statement_line,
        part.statement_line as part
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
),

given as (
    select
        company_code,
        year,
        line as statement_line,
        net_premiums_written
    from {{ ref('input_net_premiums') }}
    where status = 'kept'
),

-- An export lists every line, and leaves blank or zero those that the year's statement lacked.
itemized as (
    select distinct
        given.company_code,
        given.year,
        sums.statement_line,
        true as has_parts
    from given
    inner join sums on given.statement_line = sums.part
    where given.net_premiums_written <> 0
)

select
    given.*,
    case
        when {{ is_total_of_companies() }} then 'total_of_companies'
        when itemized.has_parts then 'sum_beside_its_parts'
    end as excluded_by
from given
left join itemized using (company_code, year, statement_line)
