with rated as (
    select
        risks.window_id,
        holdings.book,
        holdings.part,
        holdings.weight,
        risks.risk
    from {{ ref('holdings') }} as holdings
    inner join {{ ref('part_risks') }} as risks using (year, part)
    where risks.risk is not null
),

-- A sliver in a line that is too new to have a risk should not cost a large book its ratio.
usable as (
    select
        book,
        sum(weight) as rated_share
    from rated
    group by book
    having 1 - sum(weight) <= {{ setting('max_unrated_share') }} + 1e-12
)

select
    rated.window_id,
    rated.book,
    rated.part,
    rated.weight / usable.rated_share as weight,
    rated.risk,
    rated.weight / usable.rated_share * rated.risk as exposure
from rated
inner join usable using (book)
