select unnest(group_times, max_depth := 2) from {{ ref('law_fits') }}
