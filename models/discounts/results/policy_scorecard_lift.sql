with deciles as (
    select unnest(holdout.scorecard.lift, recursive := true) from {{ ref('premium_fits') }}
)

select * replace (cast(decile as integer) as decile) from deciles
order by measure, model, decile
