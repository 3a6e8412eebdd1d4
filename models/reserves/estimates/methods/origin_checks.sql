with origins as (
    select
        *,
        -- It is nearer to what the months so far would earn than to the period before's premium.
        age_months < origin_months
        and earned_premium < (1 + age_months / origin_months) / 2
        * lag(earned_premium) over periods as is_part,
        date_diff('month', lag(origin_date) over periods, origin_date)
        > lag(origin_months) over periods as follows_gap
    from {{ ref('estimated_origins') }}
    window periods as (partition by valuation_id order by origin_date)
),

blank_origins as (
    select distinct valuation_id
    from {{ ref('valued_cells') }} as cells
    anti join origins using (valuation_id, origin_date)
    where cells.is_estimated
)

select
    valuation_id,
    count(*) as origins,
    -- Whatever was paid since an older amount would count as unpaid, under any method.
    bool_or(is_paid_stale or follows_gap)
    or valuation_id in (select blank_origins.valuation_id from blank_origins) as lacks_amount,
    case
        when bool_or(earned_premium < 0) then 'A premium is negative.'
        when bool_or(earned_premium = 0 and greatest(paid_loss, incurred_loss) > 0)
            then 'An origin has losses and no premium.'
        when bool_or(is_part)
            then 'An unfinished origin seems to have only its premium so far. Give all of it.'
    end as premium_doubt
from origins
group by valuation_id
