{{ config(materialized='view') }}

select
    estimated.window_id,
    a.line_number as number_a,
    b.line_number as number_b,
    estimated.correlation,
    estimated.pairs
from {{ ref('part_correlations') }} as estimated
inner join {{ ref('parts') }} as a on estimated.part_a = a.part
inner join {{ ref('parts') }} as b on estimated.part_b = b.part
where a.market = 'state_page'
