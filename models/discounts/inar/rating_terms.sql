with levels as (
    select
        ratings.ratings_id,
        ratings.rating,
        factors.reference_level,
        case when factors.kind = 'number' then levels.number end as number,
        coalesce(if(factors.kind = 'number', null, ratings.value), '(missing)') as level
    from {{ ref('policy_ratings') }} as ratings
    inner join {{ ref('rating_factors') }} as factors using (rating)
    left join {{ ref('rating_levels') }} as levels using (rating, value)
    where factors.kind <> 'unused'
)

select
    ratings_id,
    if(number is null, rating || '=' || level, rating) as parameter,
    coalesce(number, 1) as value
from levels
where level <> coalesce(reference_level, '')
