{{ config(materialized='view') }}

select
    *,
    -- A user names these columns, and there may be none. Status keeps the list from being empty.
    to_json(struct_pack(*columns('^(rating_.*|status)$'))) as ratings,  -- noqa: PRS
    case
        when expiration_date <= effective_date then 'term_not_positive'
        when cancellation_date <= effective_date then 'cancelled_from_start'
    end as excluded_by
from {{ ref('input_policies') }}
where status = 'kept'
