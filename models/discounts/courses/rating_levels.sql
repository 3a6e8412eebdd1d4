with sizes as (
    select
        ratings_id,
        count(*) as policy_years,
        sum(claim_count) as claims
    from {{ ref('policy_years') }}
    where claim_count is not null
    group by ratings_id
)

select
    ratings.rating,
    ratings.value,
    -- The reader has spelt each number so. DuckDB's cast would also take `inf`.
    try_cast(regexp_extract(ratings.value, '^-?\d{1,16}(\.\d+)?(e-\d+)?$') as double) as number,
    sum(sizes.policy_years) as policy_years,
    sum(sizes.claims) as claims
from {{ ref('policy_ratings') }} as ratings
inner join sizes using (ratings_id)
group by ratings.rating, ratings.value
