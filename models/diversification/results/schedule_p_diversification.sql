with names as (
    select distinct
        insurer_id,
        insurer_name
    from {{ ref('schedule_p') }}
)

select
    books.insurer_id,
    names.insurer_name,
    books.year,
    books.premium as earned_premium,
    books.lines,
    books.diversification_ratio,
    books.diversification_ratio_shrunk,
    books.portfolio_risk,
    books.portfolio_risk_shrunk,
    books.undiversified_risk,
    pow(books.diversification_ratio, 2) as effective_lines,
    books.hhi_line,
    books.coverage,
    books.fallback_share,
    books.unrated_share,
    books.reason,
    intervals.ci_low,
    intervals.ci_high
from {{ ref('books') }} as books
inner join names using (insurer_id)
left join {{ ref('book_intervals') }} as intervals using (book)
where books.market = 'schedule_p'
order by books.insurer_id, books.year
