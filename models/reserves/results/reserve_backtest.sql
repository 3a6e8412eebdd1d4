with outcomes as (
    select
        valuation_id,
        method,
        measure,
        max(cell_date) as outcome_date,
        {{ steady_sum('actual') }} as actual,
        {{ steady_sum('expected') }} as expected
    from {{ ref('later_emergence') }}
    where is_last and is_common_measure
    group by all
    having count(expected) = count(*)
),

last_cells as (
    select * from {{ ref('later_cells') }}
    where is_last
),

reaches as (
    select
        valuation_id,
        measure,
        bool_and(greatest(positions.age_months, cells.age_months) >= tails.from_age) as is_complete
    from {{ ref('origin_positions') }} as positions
    inner join {{ ref('tails') }} as tails using (valuation_id, measure, pattern_id)
    left join last_cells as cells using (valuation_id, measure, origin_date)
    group by all
),

judged as (
    select
        totals.*,
        outcomes.* exclude (valuation_id, method),
        outcomes.actual - outcomes.expected as difference,
        coalesce(reaches.is_complete, false) as is_complete
    from outcomes
    inner join {{ ref('total_estimates') }} as totals using (valuation_id, method)
    left join reaches using (valuation_id, measure)
),

-- A range is of all that is to come, so it cannot judge a part. A tie counts as half.
ranks as (
    select
        valuation_id,
        method,
        0.5 + sum(1 + sign(round(judged.ultimate + judged.difference - percentiles.ultimate, 2)))
        / 2 as percentile
    from judged
    inner join {{ ref('method_percentiles') }} as percentiles using (valuation_id, method)
    where judged.is_complete
    group by all
)

select
    judged.insurer_id,
    judged.line,
    judged.valuation_date,
    method,
    judged.measure,
    judged.outcome_date,
    judged.actual,
    judged.expected,
    judged.difference,
    judged.is_complete,
    ranks.percentile::double as percentile,
    judged.unpaid,
    judged.ultimate,
    judged.std_error,
    judged.earned_premium,
    judged.is_overridden,
    judged.is_reliable,
    judged.reason
from judged
left join ranks using (valuation_id, method)
order by judged.insurer_id, judged.line, judged.valuation_date, method
