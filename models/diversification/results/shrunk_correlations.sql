select
    windows.year,
    a.state as state_a,
    a.line as line_a,
    b.state as state_b,
    b.line as line_b,
    shrunk.correlation
from {{ ref('latest_shrunk_matrix') }} as shrunk
inner join {{ ref('risk_windows') }} as windows using (window_id)
inner join {{ ref('parts') }} as a on shrunk.part_a = a.part
inner join {{ ref('parts') }} as b on shrunk.part_b = b.part
