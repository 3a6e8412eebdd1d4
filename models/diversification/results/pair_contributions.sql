with terms as (
    select
        book,
        unnest(largest_pairs, recursive := true),
        generate_subscripts(largest_pairs, 1) as rank
    from {{ ref('book_variances') }}
),

sides as (
    select
        exposures.*,
        parts.state,
        parts.line
    from {{ ref('exposures') }} as exposures
    inner join {{ ref('parts') }} as parts using (part)
)

select
    books.insurer_id,
    books.year,
    cast(terms.rank as integer) as rank,
    a.state as state_a,
    a.line as line_a,
    b.state as state_b,
    b.line as line_b,
    2 * a.exposure * b.exposure * terms.correlation as contribution,
    terms.correlation,
    a.weight as weight_a,
    b.weight as weight_b,
    a.risk as risk_a,
    b.risk as risk_b
from terms
inner join {{ ref('books') }} as books using (book)
inner join sides as a on terms.book = a.book and terms.part_a = a.part
inner join sides as b on terms.book = b.book and terms.part_b = b.part
where books.market = 'state_page'
order by books.insurer_id, books.year, terms.rank
