-- Policies name no insurer, so their premium belongs to a loss run that has only one.
with lines as (
    select line from {{ ref('claim_lines') }}
    qualify count(distinct insurer_id) over () = 1
),

spells as (
    select
        lines.line,
        spells.start_date,
        spells.end_date,
        -- Decimals add up alike in any order.
        sum(cast(spells.daily_premium as decimal(38, 15))) as daily_premium,
        sum(cast(spells.daily_exposure as decimal(18, 17))) as daily_exposure,
        count(spells.daily_premium) = count(*) as has_premium
    from {{ ref('earning_spells') }} as spells
    inner join lines
        on
            lower(spells.line) = lower(lines.line)
            or (select list(every.line) from lines as every) = [{{ unnamed_line() }}]
    group by all
),

periods as (
    select
        spells.*,
        basis.origin_months,
        unnest(generate_series(
            {{ month_number('spells.start_date') }} // basis.origin_months * basis.origin_months,
            {{ month_number('spells.end_date - 1') }},
            basis.origin_months
        )) as origin_month
    from spells
    cross join {{ ref('claim_basis') }} as basis
),

earned as (
    select
        *,
        least(end_date, {{ month_start('origin_month + origin_months') }})
        - greatest(start_date, {{ month_start('origin_month') }}) as days
    from periods
)

select
    line,
    origin_month,
    -- The premium of some of the policies would pass for that of all.
    if(bool_and(has_premium), round(sum(days * daily_premium), 6), null) as earned_premium,
    round(sum(days * daily_exposure), 9) as exposure
from earned
group by line, origin_month
