select
    books.book,
    windows.window_id,
    books.market,
    books.insurer_id,
    books.year,
    books.premium,
    books.parts,
    books.year = max(books.year) over (partition by books.market) as is_latest,
    case
        when books.portfolio_risk_shrunk is null then 'It has no risk on the shrunk correlations.'
        when books.coverage < {{ setting('min_book_coverage') }} - 1e-9
            then format('Only {:.0f}% of its pairs have a correlation.', 100 * books.coverage)
    end as reason
from {{ ref('books') }} as books
inner join {{ ref('risk_windows') }} as windows using (market, year)
