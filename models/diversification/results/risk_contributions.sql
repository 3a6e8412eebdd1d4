select
    books.insurer_id,
    books.year,
    parts.state,
    parts.line,
    exposures.weight,
    exposures.risk,
    shrunk.covariance / books.portfolio_risk_shrunk as correlation_with_book,
    exposures.exposure * shrunk.covariance / pow(books.portfolio_risk_shrunk, 2) as euler_share
from {{ ref('exposures') }} as exposures
inner join {{ ref('shrunk_covariances') }} as shrunk using (book, part)
inner join {{ ref('books') }} as books using (book)
inner join {{ ref('parts') }} as parts using (part)
where books.market = 'state_page' and books.portfolio_risk_shrunk is not null
order by books.insurer_id, books.year, parts.state, parts.line
