with listed as (
    select
        book,
        tail_mean,
        unnest(parts) as part,
        unnest(part_tail_means) as part_tail_mean
    from {{ ref('simulated_tails') }}
)

select
    books.market,
    books.insurer_id,
    books.year,
    parts.state,
    parts.line,
    holdings.weight,
    listed.part_tail_mean as loss_ratio_in_tail,
    holdings.weight * listed.part_tail_mean / nullif(listed.tail_mean, 0) as tail_share,
    fits.distribution,
    fits.shape,
    fits.scale,
    fits.zero_share,
    fits.is_fallback
from listed
inner join {{ ref('tail_holdings') }} as holdings using (book, part)
inner join {{ ref('part_distributions') }} as fits using (window_id, part)
inner join {{ ref('forecast_books') }} as books using (book)
inner join {{ ref('parts') }} as parts using (part)
