select unnest(lift, max_depth := 2) from {{ ref('price_fits') }}
