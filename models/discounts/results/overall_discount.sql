-- Both the gain and its slope change sign at most once, from above, so halving finds each root.
with recursive sound as (
    select
        *,
        {{ setting('max_overall_discount') }} as highest
    from {{ ref('scenarios') }}
    where fault is null
),

halvings as (
    select
        *,
        highest / 2 as step,
        cast(0 as double) as best,
        cast(0 as double) as break_even
    from sound

    union all

    select
        * exclude (step, best, break_even),
        step / 2 as step,
        best + if({{ insurer_gain_slope('(best + step)') }} > 0, step, 0) as best,
        break_even + if({{ insurer_gain('(break_even + step)') }} > 0, step, 0) as break_even
    from halvings
    where step > 1e-15
),

solved as (
    select
        *,
        round(best, 12) as best_discount,
        round(break_even, 12) as break_even_discount
    from halvings
    where step <= 1e-15
)

select
    scenario,
    best_discount,
    break_even_discount,
    break_even_discount / nullif(
        advanced_share * advanced_effectiveness + (1 - advanced_share) * basic_effectiveness, 0
    ) as kappa,
    {{ insurer_gain('best_discount') }} as best_gain,
    {{ insurer_gain('highest') }} > 0 as gains_at_the_limit,
    advanced_effectiveness,
    basic_effectiveness,
    is_from_the_data,
    source
from solved
order by scenario
