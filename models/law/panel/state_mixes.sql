with in_states as (
    select
        page.company_code,
        page.year,
        page.state,
        coalesce(page.excluded_by = 'total_of_lines', false) as is_total,
        greatest(page.direct_premiums_written, 0) as premiums
    from {{ ref('state_page_screened') }} as page
    inner join {{ ref('states') }} as states on page.state = states.state and states.kind = 'state'
    where coalesce(page.excluded_by in ('line_in_no_group', 'total_of_lines'), true)
),

summed as (
    select
        company_code,
        year,
        state,
        is_total,
        sum(premiums order by premiums) as premiums
    from in_states
    where premiums > 0
    group by company_code, year, state, is_total
),

-- A state's total serves where its lines are not given, as in Schedule T.
by_state as (
    select
        company_code,
        year,
        state,
        arg_min(premiums, is_total) as premiums
    from summed
    group by company_code, year, state
),

concentrations as (
    {{ herfindahls('by_state', 'state') }}
)

select
    company_code,
    year,
    hhi as hhi_state
from concentrations
