select
    given.company_code,
    given.year,
    given.statement_line,
    lines.line,
    cast(lines.is_risky as boolean) as is_risky,
    cast(lines.is_long_tail as boolean) as is_long_tail,
    given.net_premiums_written
from {{ ref('net_premiums_screened') }} as given
inner join {{ ref('statement_lines') }} as lines using (statement_line)
where given.excluded_by is null
order by given.company_code, given.year, given.statement_line
