-- The state page and Schedule P are two markets that take one path from here on.
with offered as (
    select
        'state_page' as market,
        insurer_id,
        year,
        state,
        line,
        direct_premiums_written as premium,
        direct_losses_incurred as losses,
        -- A missing loss is not a zero, so its premium stays out of the loss ratio.
        direct_premiums_written - premiums_without_losses as rated_premium
    from {{ ref('state_lines') }}

    union all

    select
        'schedule_p' as market,
        insurer_id,
        accident_year as year,
        'all' as state,
        line,
        earned_premium as premium,
        incurred_loss as losses,
        earned_premium as rated_premium
    from {{ ref('schedule_p') }}
    where report_year = accident_year
),

-- Cents that add up to the threshold can lie a binary digit above it.
compared as (
    select
        *,
        {{ setting('min_state_line_premium') }} * (1 + 1e-13) as least_premium
    from offered
)

select
    * exclude (least_premium),
    case
        when market = 'schedule_p' and {{ is_total('line') }} then 'total_of_lines'
        when premium is null then 'premium_missing'
        -- Tiny books give wild loss ratios that say nothing about the market.
        when premium <= least_premium then 'premium_too_small'
        when losses is null or rated_premium <= least_premium then 'losses_missing'
        when losses < 0 then 'losses_negative'
    end as excluded_by
from compared
