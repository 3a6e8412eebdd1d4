with terms as (
    select
        * exclude (terms),
        unnest(terms, recursive := true)
    from {{ ref('law_regressions') }}
)

select
    outcome,
    specification,
    term,
    estimate,
    std_error_robust,
    std_error_clustered,
    p_value_robust,
    p_value_clustered,
    bootstrap_p_value as p_value_bootstrap,
    ci_low,
    ci_high,
    cast(observations as integer) as observations,
    cast(clusters as integer) as clusters,
    cast(treated_states as integer) as treated_states,
    r_squared,
    bootstrap_p_value
from terms
order by outcome, specification, term
