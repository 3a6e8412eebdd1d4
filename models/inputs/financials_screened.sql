{{ config(materialized='view') }}

with own_rows as (
    {{ groups_beside_members(ref('input_financials')) }}
)

select
    given.*,
    case
        when {{ is_total_of_companies() }} then 'total_of_companies'
        when own_rows.is_group_beside_members then 'group_beside_its_members'
    end as excluded_by
from {{ ref('input_financials') }} as given
left join own_rows using (company_code, year)
where given.status = 'kept'
