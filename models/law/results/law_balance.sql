select
    comparison,
    variable,
    period,
    cast(first_observations as integer) as first_observations,
    cast(second_observations as integer) as second_observations,
    first_mean,
    second_mean,
    is_one_tailed,
    t_statistic,
    p_value,
    t_statistic_pooled,
    p_value_pooled
from {{ ref('balance_tests') }}
order by comparison, variable, period
