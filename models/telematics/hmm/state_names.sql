-- A state is named by what it emits: its usual speeds, and what sets it apart from all driving.
with emitted as (
    select
        emissions.state,
        {% for band in range(4) %}
            sum(emissions.probability) filter (symbols.band = {{ band }}) as band_{{ band }},
        {% endfor %}
        sum(emissions.probability) filter (symbols.is_hard_brake) as hard_brakes,
        sum(emissions.probability) filter (symbols.is_big_turn) as big_turns,
        sum(emissions.probability) filter (symbols.is_long_drive) as long_drives
    from {{ ref('hmm_emissions') }} as emissions
    inner join {{ ref('symbols') }} as symbols using (symbol)
    group by emissions.state
),

fleet as (
    select
        sum(seconds) filter (is_hard_brake) / sum(seconds) as hard_brakes,
        sum(seconds) filter (is_big_turn) / sum(seconds) as big_turns
    from {{ ref('symbols') }}
),

described as (
    select
        emitted.state,
        concat_ws(
            ', ',
            case
                when emitted.band_0 > 0.6 then 'town'
                when emitted.band_1 > 0.6 then 'main road'
                when emitted.band_2 > 0.6 then 'highway'
                when emitted.band_3 > 0.6 then 'speeding'
                else 'mixed speeds'
            end,
            if(emitted.hard_brakes > least(2 * fleet.hard_brakes, 0.5), 'hard braking', null),
            case
                when emitted.big_turns > 0.5 then 'turning'
                when emitted.big_turns > 1.5 * fleet.big_turns then 'frequent turns'
                when emitted.big_turns < 0.5 * fleet.big_turns then 'steady'
            end,
            if(emitted.long_drives > 0.5, 'long drive', null)
        ) as words
    from emitted
    cross join fleet
)

select
    state,
    if(
        count(*) over (partition by words) = 1,
        words,
        format('{} ({})', words, row_number() over (partition by words order by state))
    ) as name
from described
