select unnest(robustness) from {{ ref('law_fits') }}
