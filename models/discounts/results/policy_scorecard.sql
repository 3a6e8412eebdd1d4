with scores as (
    select unnest(holdout.scorecard.scores, recursive := true) from {{ ref('premium_fits') }}
)

select * replace (cast(risks as integer) as risks) from scores
order by measure, model
