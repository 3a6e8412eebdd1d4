{{ config(materialized='view') }}

select
    *,
    -- A user names these columns, and there may be none. Status keeps the list from being empty.
    to_json(struct_pack(*columns('^(rating_.*|status)$'))) as ratings,  -- noqa: PRS
    case
        when {{ is_total('policy_id', ['all', 'allpolicies']) }} then 'total_of_policies'
        when claim_count is null then 'claim_count_missing'
        when exposure is null then 'exposure_missing'
        when exposure <= 0 and claim_count > 0 then 'claim_without_exposure'
        when exposure <= 0 then 'exposure_not_positive'
    end as excluded_by
from {{ ref('input_policy_years') }}
where status = 'kept'
