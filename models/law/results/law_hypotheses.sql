{% set by_time = ['law_0', 'law_1', 'law_2_plus'] %}

with effects as (
    select
        outcome,
        specification || '.' || term as term,
        estimate,
        case
            when bootstrap_p_value <= {{ setting('significance_level') }} then estimate > 0
            when bootstrap_p_value > 0 and treated_states >= {{ setting('min_reliable_states') }}
                then false
        end as rises
    from {{ ref('law_effects') }}
),

-- A term that could not be tested is NULL, and so leaves a verdict open only where it matters.
signs as (
    select
        outcome,
        map(list(term), list(rises)) as rises,
        map(list(term), list(sign(estimate))) as signs
    from effects
    group by outcome
),

conditions as (
    select
        outcome,
        1 as hypothesis,
        'Insurers take more risk under the law.' as statement,
        rises['baseline.law'] as first_condition,
        {{ any_rises('timing', by_time) }} as second_condition
    from signs

    union all

    select
        outcome,
        2 as hypothesis,
        'Stock companies and mutuals move the same way, towards more risk.' as statement,
        signs['by_form.law'] = signs['by_form.law_mutual_total'] as first_condition,
        {{ any_rises('timing_by_form', by_time) }}
        and {{ any_rises('timing_by_form', by_time, '_mutual_total') }} as second_condition
    from signs

    union all

    select
        outcome,
        3 as hypothesis,
        'Mutuals respond later than stock companies.' as statement,
        {{ any_rises('timing_by_form', by_time[:2]) }} as first_condition,
        (
            {{ any_rises('timing_by_form', by_time[:1]) }}
            and {{ any_rises('timing_by_form', by_time[1:], '_less_law_0_x_mutual') }}
        ) or (
            {{ any_rises('timing_by_form', by_time[1:2]) }}
            and {{ any_rises('timing_by_form', by_time[2:], '_less_law_1_x_mutual') }}
        ) as second_condition
    from signs
)

select
    *,
    case (first_condition and second_condition)
        when true then 'supported'
        when false then 'not supported'
        else 'not testable'
    end as verdict
from conditions
order by outcome, hypothesis
