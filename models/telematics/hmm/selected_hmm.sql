select * from {{ ref('hmm_fits') }}
order by bic, states
limit 1
