-- depends_on: {{ ref('risk_contributions') }}, {{ ref('state_line_risk') }}
-- depends_on: {{ ref('shrunk_correlations') }}

with matrix as (
    select * from {{ ref('latest_shrunk_matrix') }}
),

latest as (
    select * from {{ ref('exposures') }}
    where window_id = (select max(matrix.window_id) from matrix)
),

-- How each book moves with each state-line, whether it writes there or not.
covariances as (
    select
        latest.window_id,
        latest.book,
        matrix.part_b as part,
        sum(latest.exposure * matrix.correlation) as covariance
    from latest
    inner join matrix on latest.part = matrix.part_a
    group by latest.window_id, latest.book, matrix.part_b
),

moves as (
    select
        books.insurer_id,
        books.year,
        risks.state,
        risks.line,
        {{ setting('expansion_share') }} as share,
        coalesce(latest.weight, 0) as weight_before,
        risks.risk as state_line_risk,
        risks.is_fallback,
        books.diversification_ratio_shrunk as ratio_before,
        books.portfolio_risk_shrunk as risk_before,
        books.undiversified_risk,
        covariances.covariance
    from covariances
    inner join {{ ref('books') }} as books using (book)
    inner join {{ ref('part_risks') }} as risks using (window_id, part)
    left join latest on covariances.book = latest.book and covariances.part = latest.part
    where books.portfolio_risk_shrunk is not null
),

moved as (
    select
        *,
        (1 - share) * undiversified_risk + share * state_line_risk as undiversified_after,
        pow((1 - share) * risk_before, 2) + pow(share * state_line_risk, 2)
        + 2 * (1 - share) * share * state_line_risk * covariance as variance_after
    from moves
),

scored as (
    select
        *,
        {{ risk_from('variance_after', 'undiversified_after') }} as risk_after,
        undiversified_after / risk_after as ratio_after
    from moved
)

select
    insurer_id,
    year,
    cast(row_number() over best_first as integer) as rank,
    state,
    line,
    share,
    ratio_before,
    ratio_after,
    risk_before,
    risk_after,
    weight_before,
    state_line_risk,
    is_fallback
from scored
where ratio_after is not null
window
    best_first as (
        partition by insurer_id
        order by {{ rounded_for_ranking('ratio_after') }} desc, state asc, line asc
    )
qualify rank <= {{ setting('top_expansions') }}
order by insurer_id, rank
