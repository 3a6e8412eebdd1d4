with described as (
    select * from {{ ref('holdings') }}
    where
        market = 'state_page' and not is_outlier
        and year >= coalesce({{ setting('first_described_year') }}, year)
        and year <= coalesce({{ setting('last_described_year') }}, year)
)

select
    line,
    state,
    loss_ratio
from described

union all

-- As in the paper, lines are compared on each insurer's whole line.
select
    line,
    'all' as state,
    {{ net_sum('losses') }} / {{ net_sum('rated_premium') }} as loss_ratio
from described
group by book, line
