with terms as (
    select
        * exclude (terms),
        unnest(terms, recursive := true)
    from {{ ref('performance_fits') }}
)

select
    outcome,
    specification,
    cast(largest_percent as integer) as largest_percent,
    term,
    estimate,
    std_error,
    p_value,
    ci_low,
    ci_high,
    variance_inflation,
    variance_inflation_within,
    cast(observations as integer) as observations,
    cast(clusters as integer) as clusters,
    r_squared_within
from terms
order by outcome asc, specification asc, largest_percent desc, term asc
