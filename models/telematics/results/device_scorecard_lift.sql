with listed as (
    select unnest(lift, max_depth := 2) from {{ ref('price_fits') }}
)

select * replace (cast(decile as integer) as decile) from listed
order by measure, model, decile
