with fits as (
    select unnest(fit) from {{ ref('inar_fits') }}
)

select
    cast(policies as integer) as policies,
    cast(distinct_histories as integer) as distinct_histories,
    log_likelihood,
    log_likelihood_without_carry_over,
    carry_over_p_value
from fits
where policies is not null
