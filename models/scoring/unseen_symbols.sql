select symbol from {{ ref('symbols') }}
where seconds = 0
