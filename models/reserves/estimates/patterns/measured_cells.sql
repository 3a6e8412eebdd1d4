with amounts as (
    select
        valuation_id,
        origin_date,
        age_months,
        cell_date,
        unnest(['paid', 'incurred']) as measure,
        unnest([paid_loss, incurred_loss]) as amount
    from {{ ref('valued_cells') }}
),

-- Quarters that are valued once a year pass through different ages: 3, 15, 27 or 6, 18, 30.
-- Each such series has its own pattern, and `phase` is the remainder of its ages.
phased as (
    select
        amounts.*,
        grids.step_months,
        (
            grids.step_months + grids.remainder
            - (12 * year(amounts.origin_date) + month(amounts.origin_date)) % grids.step_months
        ) % grids.step_months as phase
    from amounts
    inner join {{ ref('valuation_grids') }} as grids using (valuation_id)
    where amounts.amount is not null
)

select
    -- A phase is under 12, so this numbers the patterns without a sort.
    24 * valuation_id + if(measure = 'paid', 0, 12) + phase as pattern_id,
    * exclude (phase),
    age_months % step_months = phase as is_on_grid
from phased
