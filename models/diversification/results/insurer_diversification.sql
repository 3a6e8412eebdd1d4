with names as (
    select distinct
        insurer_id,
        insurer_name
    from {{ ref('company_insurers') }}
)

select
    books.insurer_id,
    names.insurer_name,
    books.year,
    books.premium as direct_premiums_written,
    books.parts as state_lines,
    books.states,
    books.lines,
    books.diversification_ratio,
    books.diversification_ratio_shrunk,
    books.portfolio_risk,
    books.portfolio_risk_shrunk,
    books.undiversified_risk,
    pow(books.diversification_ratio, 2) as effective_state_lines,
    books.hhi_line,
    books.hhi_state,
    books.personal_share,
    books.commercial_share,
    books.financial_share,
    books.coverage,
    books.fallback_share,
    books.unrated_share,
    books.reason,
    intervals.ci_low,
    intervals.ci_high
from {{ ref('books') }} as books
inner join names using (insurer_id)
left join {{ ref('book_intervals') }} as intervals using (book)
where books.market = 'state_page'
order by books.insurer_id, books.year
