with risks as (
    select * from {{ ref('part_risks') }}
    where market = 'schedule_p'
)

select
    a.year,
    a.line as line_a,
    b.line as line_b,
    estimated.correlation,
    estimated.pairs,
    a.risk as risk_a,
    b.risk as risk_b
from {{ ref('part_correlations') }} as estimated
inner join risks as a
    on estimated.window_id = a.window_id and estimated.part_a = a.part
inner join risks as b
    on estimated.window_id = b.window_id and estimated.part_b = b.part
order by a.year, a.line, b.line
