-- Millions of rows, and so not sorted again.
select
    windows.year,
    a.state as state_a,
    a.line as line_a,
    b.state as state_b,
    b.line as line_b,
    estimated.correlation,
    estimated.pairs
from {{ ref('part_correlations') }} as estimated
inner join {{ ref('risk_windows') }} as windows using (window_id)
inner join {{ ref('parts') }} as a on estimated.part_a = a.part
inner join {{ ref('parts') }} as b on estimated.part_b = b.part
where windows.market = 'state_page'
