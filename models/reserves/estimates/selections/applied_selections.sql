select * exclude (is_applied)
from {{ ref('matched_selections') }}
where is_applied
