{{ config(materialized='view') }}

select
    books.market,
    books.insurer_id,
    books.year,
    books.premium,
    tails.is_exceeded
from {{ ref('simulated_tails') }} as tails
inner join {{ ref('forecast_books') }} as books using (book)
