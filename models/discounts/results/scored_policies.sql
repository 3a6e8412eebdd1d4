-- `lossmart score` fills this. A build that fits a new plan so leaves no price from the old one.
select
    policy_id,
    cast(null as varchar) as line,
    cast(null as date) as effective_date,
    exposure,
    expected_claims,
    expected_severity,
    pure_premium,
    experience_modifier,
    indicated_premium,
    current_premium as written_premium,
    is_current as is_renewal,
    unseen_ratings
from {{ ref('policy_premiums') }}
where false
