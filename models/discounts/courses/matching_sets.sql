-- The bands of a number with many values hold about equal shares of the policy-years.
with bands as (
    select
        rating,
        value,
        floor(
            {{ setting('matching_bands') }}
            * (sum(policy_years) over (partition by rating order by number) - policy_years / 2)
            / sum(policy_years) over (partition by rating)
        ) as band
    from {{ ref('rating_levels') }}
    where number is not null
),

labelled as (
    select
        ratings.ratings_id,
        list(
            if(
                factors.kind = 'number' and factors.levels > {{ setting('max_exact_levels') }},
                cast(bands.band as varchar),
                ratings.value
            )
            order by ratings.rating
        ) as labels
    from {{ ref('policy_ratings') }} as ratings
    inner join {{ ref('rating_factors') }} as factors using (rating)
    left join bands using (rating, value)
    where factors.kind <> 'unused'
    group by ratings.ratings_id
)

select
    rating_sets.ratings_id,
    dense_rank() over (order by labelled.labels) as matching_set
from {{ ref('rating_sets') }} as rating_sets
left join labelled using (ratings_id)
