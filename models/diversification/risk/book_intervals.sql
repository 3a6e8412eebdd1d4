-- The bootstrap lies around the pairwise estimate. Where shrinking has moved the ratio out of it,
-- the interval stretches to hold both.
select
    books.book,
    if(drawn.reason is null, least(drawn.ci_low, books.diversification_ratio_shrunk), null)
        as ci_low,
    if(drawn.reason is null, greatest(drawn.ci_high, books.diversification_ratio_shrunk), null)
        as ci_high,
    drawn.reason
from {{ ref('books') }} as books
inner join {{ ref('bootstrapped_ratios') }} as drawn using (book)
where books.diversification_ratio_shrunk is not null
