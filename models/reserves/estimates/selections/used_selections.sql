with selections as (
    select * from {{ ref('given_selections') }}
),

matched as (
    select * from {{ ref('matched_selections') }}
),

targets as (
    select
        valuation_id,
        if(to_age is null, 'tail', 'factor') as selection,
        measure,
        if(to_age is null, null, from_age) as age_months
    from {{ ref('pattern_steps') }}
    where source = 'selected'
    union all by name
    select
        valuation_id,
        'factor' as selection,
        measure,
        age_months
    from {{ ref('origin_positions') }}
    where short_factor is not null
    union all by name
    select
        valuation_id,
        'exclude_link' as selection,
        measure,
        origin_date,
        from_age as age_months
    from {{ ref('links') }}
    where is_excluded
    union all by name
    select
        valuation_id,
        unnest(['method', if(earned_premium is null, null, 'loss_ratio')]) as selection,
        origin_date
    from {{ ref('estimated_origins') }}
),

used as (
    select matched.place
    from matched
    semi join targets
        on
            matched.valuation_id = targets.valuation_id
            and matched.selection = targets.selection
            and matched.measure is not distinct from targets.measure
            and matched.origin_date is not distinct from targets.origin_date
            and matched.age_months is not distinct from targets.age_months
)

select place
from selections
where
    case
        when place in (select used.place from used) then true
        when place not in (select matched.place from matched)
            then error(format(
                '{}: it matches nothing, as no triangle that is valued has {}.',
                place,
                coalesce(nullif(concat_ws(
                    ' and ',
                    'the insurer ' || insurer_id,
                    'the line ' || line,
                    measure || ' losses',
                    'an origin that starts on ' || origin_date
                ), ''), 'any losses')
            ))
        else error(format(
            '{}: it matches nothing, as {}.',
            place,
            case selection
                when 'factor' then format('no factor starts at {} months', age_months)
                when 'exclude_link' then format('it has no link from {} months', age_months)
                when 'loss_ratio' then 'no origin that it names is estimated and has a premium'
                else 'nothing that it names is estimated'
            end
        ))
    end
