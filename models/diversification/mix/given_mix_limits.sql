with given as (
    select
        *,
        format('mix_limits: {}, line {}', source_file, source_line) as place
    from {{ ref('input_mix_limits') }}
    where status <> 'duplicate'
),

known_lines as (
    select lower(line) as line from {{ ref('statement_lines') }}
    where line is not null
    union
    select lower(line) as line from {{ ref('offered_parts') }}
),

checked as (
    select
        *,
        case
            when status = 'rejected' then 'the row is unreadable. `lossmart check` says why'
            when value is null then 'it needs a value'
            when limit_type like '%share' and value not between 0 and 1
                then 'a share must lie from 0 to 1, such as 0.05 for 5%'
            when limit_type = 'max_change' and value not between 0 and 100
                then 'max_change must lie from 0 to 100, such as 0.2 for a fifth'
            when limit_type like '%ratio' and value not between 0 and 10
                then 'a ratio must lie from 0 to 10, such as 0.65 for 65%'
            when limit_type = 'min_margin' and value not between -10 and 1
                then 'min_margin must lie from -10 to 1, such as 0.05 for 5%'
            when limit_type = 'min_margin' and coalesce(state, line) is not null
                then 'min_margin holds for a whole book, so leave the state and line blank'
            when
                line is not null
                and lower(line) not in (select known.line from known_lines as known)
                then format('"{}" is none of the 23 lines, and no line of schedule_p', line)
            when
                insurer_id is not null and insurer_id not in (
                    select offered.insurer_id from {{ ref('offered_parts') }} as offered
                )
                then format(
                    'no insurer has the id "{}". On the state page, a group''s is G and its code, '
                    || 'and a lone company''s is C and its code',
                    insurer_id
                )
            when min(value) over same_scope < max(value) over same_scope
                then 'another row gives this limit a different value'
        end as fault
    from given
    window same_scope as (partition by limit_type, insurer_id, state, lower(line))
)

select
    place,
    limit_type,
    insurer_id,
    state,
    line,
    value,
    4 * (insurer_id is not null)::integer + 2 * (line is not null)::integer
    + (state is not null)::integer as precedence
from checked
where if(fault is null, true, error(format('{}: {}.', place, fault)))
