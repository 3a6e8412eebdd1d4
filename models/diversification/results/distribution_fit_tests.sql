with tests as (
    select
        distribution,
        unnest(tests, recursive := true)
    from {{ ref('distribution_trials') }}
)

select
    tests.state,
    chosen.line,
    tests.distribution,
    chosen.state as fitted_state,
    tests.observations,
    cast(tests.bins as integer) as bins,
    tests.statistic,
    cast(tests.degrees_of_freedom as integer) as degrees_of_freedom,
    tests.p_value
from tests
cross join {{ ref('fitted_state_line') }} as chosen
where tests.p_value is not null
order by tests.state
