{{ config(materialized='view') }}

with claims as (
    select * from {{ ref('claims') }}
    where exists (select 1 from {{ files_of('policies') }})
)

select
    claims.*,
    case
        when claims.policy_id is null then 'no_policy_id'
        when exists (
            select 1 from {{ ref('policy_spells') }} as spells
            where
                spells.policy_id = claims.policy_id
                and claims.accident_date >= spells.start_date
                and claims.accident_date < spells.end_date
        ) then null
        when exists (
            select 1 from {{ ref('policies_screened') }} as terms
            where
                terms.policy_id = claims.policy_id
                and claims.accident_date >= terms.cancellation_date
                and claims.accident_date < terms.expiration_date
        ) then 'after_cancellation'
        when claims.policy_id in (
            select terms.policy_id from {{ ref('policies_screened') }} as terms
        ) then 'outside_term'
        else 'unknown_policy'
    end as reason
from claims
