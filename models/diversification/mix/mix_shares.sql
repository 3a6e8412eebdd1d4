with shares as (
    select
        book,
        is_trial,
        risk_before,
        risk_after,
        unnest(parts) as part,
        unnest(shares) as best_share
    from {{ ref('solved_mixes') }}
)

select
    books.market,
    books.insurer_id,
    books.year,
    books.premium,
    parts.state,
    parts.line,
    choices.*,
    shares.best_share,
    shares.risk_before,
    shares.risk_after
from shares
inner join {{ ref('mix_choices') }} as choices using (book, is_trial, part)
inner join {{ ref('forecast_books') }} as books using (book)
inner join {{ ref('parts') }} as parts using (part)
