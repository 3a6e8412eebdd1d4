select unnest(models, max_depth := 2) from {{ ref('loss_hmm_fits') }}
