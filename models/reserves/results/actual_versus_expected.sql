select
    valuations.insurer_id,
    valuations.line,
    emergence.cell_date as valuation_date,
    emergence.method,
    emergence.measure,
    emergence.origin_date,
    valuations.valuation_date as prior_valuation_date,
    emergence.actual,
    emergence.expected,
    emergence.actual - emergence.expected as difference
from {{ ref('later_emergence') }} as emergence
inner join {{ ref('valuations') }} as valuations using (valuation_id)
where emergence.is_latest_diagonal
order by
    valuations.insurer_id, valuations.line, emergence.method, emergence.measure,
    emergence.origin_date
