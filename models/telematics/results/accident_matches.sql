select
    accidents.device_id,
    accidents.occurred_at,
    accidents.loss_amount,
    accidents.trip_id,
    accidents.second,
    crashes.last_kept as assigned_second,
    accidents.excluded_by as unmatched_reason
from {{ ref('matched_accidents') }} as accidents
left join {{ ref('crash_windows') }} as crashes
    on
        accidents.trip_number = crashes.trip_number
        and accidents.second between crashes.last_kept and crashes.last_left_out
order by accidents.device_id, accidents.occurred_at
