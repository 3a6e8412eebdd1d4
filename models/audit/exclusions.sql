with exclusions as (
    {{ union_built([
        'schedule_p_exclusions', 'reserve_exclusions', 'telematics_exclusions', 'trip_exclusions',
        'statement_exclusions', 'diversification_exclusions', 'net_premium_exclusions',
        'law_exclusions', 'policy_year_exclusions', 'discount_exclusions'
    ]) }}
)

select
    analysis,
    input,
    sample,
    cast(step as integer) as step,
    rule,
    rows_excluded,
    cast(rows_remaining as bigint) as rows_remaining
from exclusions
order by analysis, sample, step
