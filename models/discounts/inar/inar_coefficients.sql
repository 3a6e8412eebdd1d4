with fits as (
    select unnest(fit) from {{ ref('inar_fits') }}
)

select unnest(parameters, recursive := true) from fits
