with valuations as (
    select
        *,
        max(valuation_date) over (partition by insurer_id, line) as estimate_date
    from {{ ref('valuations') }}
),

positions as (
    select
        positions.*,
        valuations.* exclude (valuation_id)
    from {{ ref('origin_positions') }} as positions
    inner join valuations using (valuation_id)
),

-- Of the cells that a valuation did not see, two are judged: the estimate's own, and the last.
cells as (
    select
        positions.valuation_id,
        positions.pattern_id,
        positions.measure,
        positions.origin_date,
        positions.origin_months,
        positions.developed,
        triangles.valuation_date as cell_date,
        triangles.age_months,
        if(positions.measure = 'paid', triangles.paid_loss, triangles.incurred_loss)
        - positions.amount as actual,
        positions.valuations_back = 1
        and triangles.valuation_date = positions.estimate_date as is_latest_diagonal,
        triangles.age_months = max(triangles.age_months)
            over (partition by positions.pattern_id, positions.origin_date) as is_last
    from positions
    inner join {{ ref('triangles') }} as triangles using (insurer_id, line, origin_date)
    where triangles.valuation_date > positions.valuation_date and actual is not null
    qualify is_latest_diagonal or is_last
),

placed as (
    select
        cells.*,
        {{ developed_at('cells.age_months', 'cells.origin_months') }} as developed_later
    from cells
    left join {{ ref('development_curves') }} as curves
        on
            cells.pattern_id = curves.pattern_id
            and cells.age_months between curves.from_age + 1 and curves.to_age
)

select
    * exclude (pattern_id, origin_months, developed, developed_later),
    {{ emerging_share('developed', 'developed_later') }} as share
from placed
