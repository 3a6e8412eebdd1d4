select
    valuations.insurer_id,
    valuations.line,
    valuations.valuation_date,
    row_number() over (
        partition by valuation_id
        order by choices.selection, choices.measure, choices.origin_date, choices.age_months
    )::integer as selection_number,
    choices.selection,
    choices.measure,
    choices.origin_date,
    choices.age_months,
    choices.value,
    choices.method
from {{ ref('applied_selections') }} as choices
inner join {{ ref('valuations') }} as valuations using (valuation_id)
order by valuations.insurer_id, valuations.line, selection_number
