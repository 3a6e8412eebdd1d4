{% set limit_types = [
    'max_change', 'min_share', 'max_share', 'entry_share', 'min_margin', 'expected_loss_ratio',
    'expense_ratio'
] %}

with books as (
    select * from {{ ref('forecast_books') }}
    where reason is null
),

limits as (
    select
        book,
        part,
        {% for name in limit_types %}
            arg_max(value, precedence) filter (where limit_type = '{{ name }}') as {{ name }},
        {% endfor %}
        false as is_trial
    from {{ ref('applied_mix_limits') }}
    group by book, part
),

-- The user's limits are for today's book, so the backtest takes the plain ones.
solved as (
    select
        book,
        false as is_trial
    from books
    where is_latest

    union all

    select
        book,
        true as is_trial
    from books
    where parts > 1
    qualify
        row_number() over (
            partition by market
            order by md5(concat_ws(' ', {{ setting('seed') }}, year, insurer_id))
        ) <= {{ setting('mix_backtest_books') }}
),

held as (
    select
        solved.*,
        exposures.part,
        exposures.weight
    from solved
    inner join {{ ref('exposures') }} as exposures using (book)
),

offered as (
    select
        book,
        is_trial,
        part,
        limits.* exclude (book, is_trial, part, max_change),
        coalesce(held.weight, 0) as weight,
        coalesce(limits.max_change, {{ setting('max_mix_change') }}) as max_change
    from held
    full join limits using (book, is_trial, part)
    where held.weight is not null or limits.entry_share > 0
)

select
    books.window_id,
    offered.book,
    offered.is_trial,
    offered.part,
    offered.weight,
    means.risk,
    means.is_fallback,
    greatest(offered.weight * (1 - offered.max_change), offered.min_share, 0) as min_share,
    least(
        if(offered.weight > 0, offered.weight * (1 + offered.max_change), offered.entry_share),
        offered.max_share,
        1
    ) as max_share,
    1 - coalesce(offered.expected_loss_ratio, means.expected_loss_ratio)
    - coalesce(offered.expense_ratio, 0) as expected_margin,
    coalesce(
        offered.min_margin,
        if(offered.is_trial, null, {{ setting('min_mix_margin') }}),
        sum(offered.weight * expected_margin) over (partition by offered.book, offered.is_trial)
    ) as min_margin
from offered
inner join books using (book)
inner join {{ ref('part_means') }} as means using (window_id, part)
