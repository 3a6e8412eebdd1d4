with books as (
    select * from {{ ref('forecast_books') }}
),

of_books as (
    select
        book,
        'ratio_interval' as subject,
        reason
    from {{ ref('book_intervals') }}

    union all

    select
        books.book,
        'best_mix' as subject,
        coalesce(books.reason, mixes.reason) as reason
    from books
    left join {{ ref('solved_mixes') }} as mixes on books.book = mixes.book and not mixes.is_trial
    where books.is_latest

    union all

    select
        book,
        'mix_backtest' as subject,
        reason
    from {{ ref('solved_mixes') }}
    where is_trial

    union all

    select
        book,
        'tail_risk' as subject,
        coalesce(reason, format(
            'One of its lines has fewer than {} positive loss ratios, or they do not vary.',
            {{ setting('min_tail_risk_observations') }}
        )) as reason
    from books
    where is_latest and book not in (select tails.book from {{ ref('simulated_tails') }} as tails)
),

backtests as (
    select
        sample['market'] as market,
        'risk_backtest' as subject,
        concat_ws(', ', books, outcome, predictor) as scope_id,
        sample['reason'] as reason
    from {{ ref('risk_scores') }}

    {% for subject, scores, scope_id in [
        ('mix_backtest', 'mix_scores', "'all'"),
        ('tail_backtest', 'tail_scores', "coalesce(scores.size, 'all')")
    ] %}
        union all

        select distinct
            books.market,
            '{{ subject }}' as subject,
            {{ scope_id }} as scope_id,
            if(scores.sample is null, 'No book has a forecast to test.', scores.sample.reason)
                as reason
        from books
        left join {{ ref(scores) }} as scores on books.market = scores.sample.market
    {% endfor %}
),

skips as (
    select
        books.market,
        of_books.subject,
        'insurer' as scope,
        books.insurer_id as scope_id,
        format('{}: {}', books.year, of_books.reason) as reason
    from of_books
    inner join books using (book)
    where of_books.reason is not null

    union all

    select
        market,
        subject,
        'sample' as scope,
        scope_id,
        reason
    from backtests
    where reason is not null

    union all

    select
        null as market,
        'best_mix' as subject,
        'limit' as scope,
        place as scope_id,
        'It speaks of no book and state-line that has a risk in the latest year.' as reason
    from {{ ref('given_mix_limits') }}
    where place not in (select applied.place from {{ ref('applied_mix_limits') }} as applied)
)

select
    if(market = 'schedule_p', 'schedule_p_' || subject, subject) as subject,
    scope,
    scope_id,
    reason
from skips
