with listed as (
    select unnest(scores, max_depth := 2) from {{ ref('price_fits') }}
)

select * replace (cast(risks as integer) as risks) from listed
order by measure, model
