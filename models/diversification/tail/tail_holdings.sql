select
    outcomes.window_id,
    outcomes.book,
    outcomes.part,
    outcomes.weight,
    outcomes.loss_ratio,
    books.is_latest
from {{ ref('part_outcomes') }} as outcomes
inner join {{ ref('forecast_books') }} as books using (window_id, book)
left join {{ ref('part_distributions') }} as fits using (window_id, part)
where books.reason is null
qualify bool_and(fits.distribution is not null) over (partition by outcomes.book)
