with segments as (
    select distinct
        line,
        segment
    from {{ ref('statement_lines') }}
),

books as (
    select
        holdings.book,
        holdings.market,
        holdings.insurer_id,
        holdings.year,
        sum(holdings.premium) as premium,
        cast(count(*) as integer) as parts,
        cast(count(distinct holdings.state) as integer) as states,
        cast(count(distinct holdings.line) as integer) as lines,
        {% for segment in ['personal', 'commercial', 'financial'] %}
            sum(if(segments.segment = '{{ segment }}', holdings.premium, 0)) / sum(holdings.premium)
                as {{ segment }}_share,
        {% endfor %}
        sum(if(risks.risk is null, holdings.weight, 0)) as unrated_share,
        sum(if(risks.is_fallback and risks.risk is not null, holdings.weight, 0)) as fallback_share
    from {{ ref('holdings') }} as holdings
    inner join {{ ref('part_risks') }} as risks using (year, part)
    left join segments on holdings.line = segments.line
    group by holdings.book, holdings.market, holdings.insurer_id, holdings.year
),

by_line as (
    {{ herfindahl('line_number') }}
),

by_state as (
    {{ herfindahl('state') }}
),

shrunk_variances as (
    select
        exposures.book,
        sum(exposures.exposure * shrunk.covariance) as variance
    from {{ ref('exposures') }} as exposures
    inner join {{ ref('shrunk_covariances') }} as shrunk using (book, part)
    group by exposures.book
),

joined as (
    select
        books.*,
        by_line.hhi as hhi_line,
        by_state.hhi as hhi_state,
        ratios.* exclude (book),
        {{ risk_from('shrunk.variance', 'ratios.undiversified_risk') }} as portfolio_risk_shrunk
    from books
    inner join by_line using (book)
    inner join by_state using (book)
    left join {{ ref('book_ratios') }} as ratios using (book)
    left join shrunk_variances as shrunk using (book)
)

select
    *,
    undiversified_risk / portfolio_risk as diversification_ratio,
    undiversified_risk / portfolio_risk_shrunk as diversification_ratio_shrunk,
    case
        when undiversified_risk is null
            then 'Too much of its premium is in lines without earlier loss ratios.'
        when undiversified_risk = 0 then 'The earlier loss ratios of its parts do not vary.'
        when portfolio_risk is null
            then 'The pairwise correlations give it a variance that is not positive.'
    end as reason
from joined
