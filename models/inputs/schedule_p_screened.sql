with kept as (
    select
        *,
        {{ is_total('line') }} as is_total
    from {{ ref('input_schedule_p') }}
    where status = 'kept'
)

select
    * exclude (is_total),
    case
        when accident_year is null then 'prior_row'
        -- An unpivoted triangle has such cells. They describe nothing.
        when report_year < accident_year then 'reported_before_accident_year'
        -- The industry sums over lines, and would count these dollars twice.
        when is_total and not bool_and(is_total) over cell then 'total_beside_its_lines'
    end as excluded_by
from kept
window cell as (partition by insurer_id, accident_year, report_year)
