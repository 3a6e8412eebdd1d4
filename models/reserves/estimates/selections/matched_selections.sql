with selections as (
    select * from {{ ref('given_selections') }}
),

-- Selections were made knowing the latest diagonal, so no backtest takes them.
origins as (
    select distinct
        valuation_id,
        insurer_id,
        line,
        origin_date,
        origin_months,
        unnest(
            [if(paid_loss is null, null, 'paid'), if(incurred_loss is null, null, 'incurred')]
        ) as measure
    from {{ ref('valued_cells') }}
    where not is_backtest and exists (select 1 from selections)
),

-- A blank stands for every insurer, line, measure or origin.
matches as (
    select distinct
        selections.place,
        selections.selection,
        origins.valuation_id,
        if(selections.selection in ('loss_ratio', 'method'), null, origins.measure) as measure,
        if(selections.selection in ('factor', 'tail'), null, origins.origin_date) as origin_date,
        selections.age_months,
        selections.value,
        selections.method,
        [
            (selections.insurer_id is not null)::integer,
            (selections.line is not null)::integer,
            coalesce(12 // selections.origin_months, 0),
            (selections.measure is not null)::integer
        ] as specificity
    from selections
    inner join origins
        on
            coalesce(selections.insurer_id = origins.insurer_id, true)
            and coalesce({{ squashed('selections.line') }} = {{ squashed('origins.line') }}, true)
            -- A year stands for each of its quarters or months.
            and (
                selections.origin_date is null
                or list_contains(
                    range(
                        selections.origin_date,
                        selections.origin_date + to_months(selections.origin_months),
                        to_months(origins.origin_months::integer)
                    ),
                    origins.origin_date::timestamp
                )
            )
            and coalesce(selections.measure, origins.measure) = origins.measure
),

ranked as (
    select
        *,
        row_number() over (target order by specificity desc, place asc) = 1 as is_applied,
        lag(place) over rivals as rival,
        lag(coalesce(method, value::varchar)) over rivals <> coalesce(method, value::varchar)
            as is_contradicted,
        count(distinct measure) over (partition by place, valuation_id) as measures
    from matches
    window
        target as (partition by valuation_id, selection, measure, origin_date, age_months),
        rivals as (
            partition by valuation_id, selection, measure, origin_date, age_months, specificity
            order by place
        )
)

select * exclude (specificity, rival, is_contradicted, measures)
from ranked
where
    case
        when is_contradicted then error(format('{}: it contradicts {}.', place, rival[13:]))
        when measures > 1 and selection in ('factor', 'tail')
            then error(place || ': the triangle has paid and incurred losses, so give a measure.')
        else true
    end
