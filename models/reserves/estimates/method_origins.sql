-- One branch a kind of method. Each gives every origin of `estimated_origins`, or none.
select standard.*
from {{ ref('standard_origins') }} as standard
semi join {{ ref('standard_totals') }} using (valuation_id, method)
union all by name
select * from {{ ref('recommended_origins') }}
