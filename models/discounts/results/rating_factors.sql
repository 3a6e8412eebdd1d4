with counted as (
    select
        rating,
        count(value) as levels,
        count(number) as numbers,
        bool_and(number = floor(number)) as is_whole,
        first(coalesce(value, '(missing)') order by claims desc, value asc) as commonest,
        bool_or(list_contains({{ setting('numeric_ratings') }}, rating)) as is_set_numeric,
        bool_or(list_contains({{ setting('categorical_ratings') }}, rating)) as is_set_categorical
    from {{ ref('rating_levels') }}
    group by rating
),

judged as (
    select
        *,
        case
            when levels = 0 then 'unused'
            when is_set_numeric then 'number'
            when
                not is_set_categorical
                and (
                    (numbers = levels and not is_whole)
                    -- A stray word among many numbers, such as `unknown`, is a missing value.
                    or (numbers > {{ setting('max_numbered_levels') }} and numbers >= 0.9 * levels)
                )
                then 'number'
            when levels > {{ setting('max_rating_levels') }} then 'unused'
            else 'category'
        end as kind
    from counted
)

select
    rating,
    kind,
    cast(levels as integer) as levels,
    case when kind = 'category' then commonest end as reference_level
from judged
order by rating
