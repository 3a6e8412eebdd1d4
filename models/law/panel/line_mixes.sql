with by_line as (
    select
        company_code,
        year,
        split_part(statement_line, '.', 1) as whole_line,
        net_premiums_written,
        greatest(net_premiums_written, 0) as premiums,
        cast(is_long_tail as integer) as long_tail,
        -- Statements long gave auto physical damage undivided. It follows the auto liability.
        if(
            statement_line = '21',
            sum(if(is_risky, premiums, 0)) filter (statement_line like '19._') over company_year
            / nullif(sum(premiums) filter (statement_line like '19._') over company_year, 0),
            cast(is_risky as integer)
        ) as risky
    from {{ ref('net_premiums') }}
    window company_year as (partition by company_code, year)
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
        {% for flag, share in (('risky', 'underwriting_risk'), ('long_tail', 'long_tail_share')) %}
            case
                when bool_and({{ flag }} is not null or premiums = 0)
                    then
                        sum({{ flag }} * premiums order by premiums, {{ flag }})
                        / nullif(sum(premiums order by premiums), 0)
            end as {{ share }},
        {% endfor %}
        bool_or(premiums > 0 and whole_line in ('35', 'personal_lines', 'commercial_lines'))
            as spans_lines
    from by_line
    group by company_code, year
)

select
    shares.company_code,
    shares.year,
    shares.net_premiums_written,
    shares.underwriting_risk,
    shares.long_tail_share,
    case when not shares.spans_lines then concentrations.hhi end as hhi_line
from shares
left join concentrations using (company_code, year)
