with positions as (
    select * from {{ ref('origin_positions') }}
    where measure = 'paid'
),

projectable as (
    select valuation_id from positions
    group by valuation_id
    having count(ultimate) = count(*)
),

cells as (
    select
        cells.valuation_id,
        cells.pattern_id,
        cells.origin_date,
        cells.age_months,
        cells.amount,
        positions.origin_date is not null as is_estimated,
        if(cells.age_months = positions.age_months, positions.developed, steps.developed_from)
            as developed,
        greatest(least(cells.age_months, patterns.last_age) - patterns.first_age, 0)
        / patterns.step_months as place,
        coalesce(links.is_used, false) as ends_link
    from {{ ref('measured_cells') }} as cells
    semi join projectable using (valuation_id)
    inner join {{ ref('patterns') }} as patterns using (pattern_id)
    left join positions using (pattern_id, origin_date)
    left join {{ ref('pattern_steps') }} as steps
        on cells.pattern_id = steps.pattern_id and cells.age_months = steps.from_age
    left join {{ ref('links') }} as links
        on
            cells.pattern_id = links.pattern_id
            and cells.origin_date = links.origin_date
            and cells.age_months = links.to_age
    where cells.measure = 'paid' and (cells.is_on_grid or cells.age_months = positions.age_months)
)

-- A cell before a missing factor has no fitted value, and joins the next cell's increment.
select * from cells
where developed is not null
