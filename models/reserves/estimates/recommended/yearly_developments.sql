with cells as (
    select
        *,
        (origin_age - age_months) // 12 as years_back
    from {{ ref('recommended_cells') }}
    where
        not is_backtest and (origin_age - age_months) % 12 = 0
        and booked is not null and paid is not null
)

select
    valuation_id,
    closing.years_back,
    {{ net_sum('closing.booked - opening.booked') }}
    / {{ net_sum('opening.booked - opening.paid') }} as development
from cells as opening
inner join cells as closing using (valuation_id, origin_date)
where opening.years_back = closing.years_back + 1
group by valuation_id, closing.years_back
having {{ net_sum('opening.booked - opening.paid') }} > 0
