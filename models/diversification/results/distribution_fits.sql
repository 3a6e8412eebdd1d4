select
    chosen.state,
    chosen.line,
    trials.distribution,
    cast(trials.rank as integer) as rank,
    trials.squared_error,
    trials.log_likelihood,
    cast(trials.free_parameters as integer) as free_parameters,
    cast(to_json(map(trials.parameter_names, trials.parameters)) as varchar) as parameters,
    trials.observations
from {{ ref('distribution_trials') }} as trials
cross join {{ ref('fitted_state_line') }} as chosen
where trials.reason is null
order by trials.rank
