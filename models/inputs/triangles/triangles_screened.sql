with kept as (
    select
        *,
        coalesce(paid_loss, incurred_loss, case_reserve, reported_claims, closed_claims)
        is not null as has_loss,
        {{ is_total('line') }} as is_total
    from {{ ref('input_triangles') }}
    where status = 'kept'
),

filed as (
    select distinct
        insurer_id,
        lower(line) as line
    from {{ ref('schedule_p') }}
)

select
    kept.* exclude (kept.excluded_by, kept.has_loss, kept.is_total),
    case
        -- The reader has marked the rows that only their place on the sheet gives away.
        when kept.excluded_by is not null then kept.excluded_by
        when not kept.has_loss and coalesce(kept.earned_premium, kept.exposure) is null
            then 'no_amount'
        when kept.age_months <= 0 then 'valued_before_origin'
        when kept.is_total and bool_or(kept.has_loss and not kept.is_total) over insurer
            then 'total_beside_its_lines'
        when not bool_or(kept.has_loss and kept.age_months > 0) over origin
            then 'premium_without_losses'
        when filed.line is not null then 'given_by_schedule_p'
    end as excluded_by
from kept
left join filed on kept.insurer_id = filed.insurer_id and lower(kept.line) = filed.line
window
    insurer as (partition by kept.insurer_id),
    origin as (partition by kept.insurer_id, kept.line, kept.origin_date)
