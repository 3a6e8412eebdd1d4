with numbers as (
    select
        terms.parameter as rating,
        terms.value,
        cast(cells.exposure as double) as exposure
    from {{ ref('rating_terms') }} as terms
    inner join {{ ref('premium_cells') }} as cells using (ratings_id)
    inner join {{ ref('rating_factors') }} as factors on terms.parameter = factors.rating
),

spans as (
    select
        rating,
        min(value) as lowest,
        max(value) as highest,
        {{ steady_sum('value * exposure') }} / {{ steady_sum('exposure') }} as mean
    from numbers
    group by rating
)

-- Round figures, as a rate manual has them.
select
    rating,
    lowest,
    highest,
    if(highest > lowest, 10 ** floor(log10(highest - lowest) - 0.5), 1) as unit,
    round(mean / unit) * unit as base_value
from spans
