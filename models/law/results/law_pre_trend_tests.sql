with tests as (
    select
        outcome,
        sample,
        unnest(pre_trend_test)
    from {{ ref('law_group_times') }}
    where pre_trend_test is not null
)

select
    outcome,
    sample,
    statistic,
    cast(event_times as integer) as event_times,
    degrees_of_freedom,
    p_value
from tests
order by outcome, sample
