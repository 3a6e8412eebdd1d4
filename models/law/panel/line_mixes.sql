with by_line as (
    select
        company_code,
        year,
        split_part(statement_line, '.', 1) as whole_line,
        is_risky,
        is_long_tail,
        net_premiums_written,
        greatest(net_premiums_written, 0) as premiums
    from {{ ref('net_premiums') }}
),

concentrations as (
    {{ herfindahls('by_line', 'whole_line') }}
),

-- A sum that mixes both kinds of line leaves the share unknown.
shares as (
    select
        company_code,
        year,
        {{ net_sum('net_premiums_written') }} as net_premiums_written,
        {% for flag, share in (('is_risky', 'underwriting_risk'), ('is_long_tail', 'long_tail_share')) %}
            case
                when bool_and({{ flag }} is not null or premiums = 0)
                    then
                        sum(if({{ flag }}, premiums, 0) order by premiums)
                        / nullif(sum(premiums order by premiums), 0)
            end as {{ share }},
        {% endfor %}
        bool_or(premiums > 0 and whole_line in ('35', 'personal_lines', 'commercial_lines'))
            as spans_lines
    from by_line
    group by company_code, year
)

select
    shares.* exclude (spans_lines),
    case when not shares.spans_lines then concentrations.hhi end as hhi_line
from shares
left join concentrations using (company_code, year)
