select unnest(regressions, max_depth := 2) from {{ ref('law_fits') }}
