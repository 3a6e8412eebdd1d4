-- One branch a kind of method, with what is not a sum over its origins.
select * from {{ ref('standard_totals') }}
