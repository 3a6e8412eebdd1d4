{{ config(materialized='view') }}

with limited_parts as (
    select
        means.window_id,
        means.part,
        limits.*
    from {{ ref('part_means') }} as means
    inner join {{ ref('given_mix_limits') }} as limits
        on
            coalesce(means.state = limits.state, true)
            and coalesce(lower(means.line) = lower(limits.line), true)
)

select
    books.book,
    limited_parts.*
from {{ ref('forecast_books') }} as books
inner join limited_parts
    on
        books.window_id = limited_parts.window_id
        and coalesce(books.insurer_id = limited_parts.insurer_id, true)
where books.is_latest and books.reason is null
