select
    state,
    adoption_year,
    cast(null as varchar) as citation,
    'law_adoptions' as source
from {{ ref('input_law_adoptions') }}
where status = 'kept' and adoption_year is not null

union all

select
    state,
    cast(adoption_year as integer) as adoption_year,
    citation,
    'universal_demand_laws' as source
from {{ ref('universal_demand_laws') }}
where
    exists (select 1 from {{ ref('financials') }})
    and not exists (select 1 from {{ files_of('law_adoptions') }})
order by adoption_year, state
