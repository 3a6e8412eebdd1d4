with given as (
    select
        * replace (
            regexp_replace(replace(lower(measure), 'reported', 'incurred'), '[ _]loss$', '')
                as measure,
            regexp_replace(lower(method), '[ -]+', '_', 'g') as method
        ),
        format('selections: {}, line {}', source_file, source_line) as place,
        regexp_extract(upper(origin), '^(\d{4}) ?-?Q([1-4])$', ['year', 'quarter']) as parts
    from {{ ref('input_selections') }}
    where status <> 'duplicate'
),

dated as (
    select
        *,
        case
            when regexp_full_match(origin, '\d{4}(\.0)?')
                then try_cast(origin[:4] || '-1-1' as date)
            when regexp_full_match(origin, '\d{4}-\d\d') then try_cast(origin || '-1' as date)
            when parts['year'] <> ''
                then make_date(parts['year']::integer, 3 * parts['quarter']::integer - 2, 1)
            when regexp_matches(origin, '^\d{4}-') then try_cast(origin as date)
        end as origin_date,
        case
            when regexp_full_match(origin, '\d{4}(\.0)?') then 12
            when parts['year'] <> '' then 3
            when origin is not null then 1
        end as origin_months
    from given
),

checked as (
    select
        *,
        case
            when status = 'rejected' then 'the row is unreadable. `lossmart check` says why'
            when measure not in ('paid', 'incurred') then 'the measure must be paid or incurred'
            when origin is not null and origin_date is null
                then 'the origin must be written as 2021, 2021Q3, 2021-07 or 2021-07-01'
            when selection in ('factor', 'exclude_link') and age_months is null
                then 'it needs age_months, the age at which the link starts'
            when selection not in ('factor', 'exclude_link') and age_months is not null
                then format('a {} takes no age_months', selection)
            when age_months not between 1 and 1200 or age_months % 1 <> 0
                then 'age_months must be a whole number from 1 to 1,200'
            when selection = 'exclude_link' and origin is null then 'it needs an origin'
            when selection in ('factor', 'tail') and origin is not null
                then format('a {} holds for every origin, so leave the origin blank', selection)
            when selection in ('loss_ratio', 'method') and measure is not null
                then format('a {} takes no measure', selection)
            when selection in ('factor', 'tail') and coalesce(value, 0) not between 0.01 and 1e6
                then 'it needs a positive value, such as 1.05'
            when selection = 'loss_ratio' and coalesce(value, -1) not between 0 and 10
                then 'it needs a value from 0 to 10, such as 0.65 for 65%'
            when selection in ('exclude_link', 'method') and value is not null
                then format('{} takes no value', selection)
            when (selection = 'method') <> (method is not null)
                then 'the column method is for the selection method, which needs it'
        end as fault
    from dated
)

select
    place,
    selection,
    insurer_id,
    line,
    measure,
    origin_date,
    origin_months,
    try_cast(age_months as integer) as age_months,
    value,
    method
from checked
where if(fault is null, true, error(format('{}: {}.', place, fault)))
