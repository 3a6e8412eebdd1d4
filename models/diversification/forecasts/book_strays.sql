with from_market as (
    select
        book,
        abs(sum(weight * (loss_ratio - mean_loss_ratio))) as from_market
    from {{ ref('part_outcomes') }}
    group by book
),

own_ratios as (
    select
        book,
        market,
        insurer_id,
        year,
        sum(weight * loss_ratio) as loss_ratio,
        {{ setting('risk_window_years') }} as window_years
    from {{ ref('holdings') }}
    group by book, market, insurer_id, year
),

from_own_mean as (
    select
        book,
        case
            when count(*) over earlier = window_years
                then abs(loss_ratio - avg(loss_ratio) over earlier)
        end as from_own_mean
    from own_ratios
    window
        earlier as (
            partition by market, insurer_id order by year
            range between window_years preceding and 1 preceding
        )
)

select
    books.*,
    from_market.from_market,
    from_own_mean.from_own_mean
from {{ ref('books') }} as books
left join from_market using (book)
inner join from_own_mean using (book)
