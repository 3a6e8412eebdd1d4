select
    books.insurer_id,
    books.year,
    books.premium,
    cast({{ setting('tail_risk_return_period') }} as integer) as return_period,
    tails.mean_loss_ratio,
    tails.tail_loss_ratio,
    tails.tail_mean
from {{ ref('simulated_tails') }} as tails
inner join {{ ref('forecast_books') }} as books using (book)
where books.market = 'state_page' and books.is_latest
order by books.insurer_id
