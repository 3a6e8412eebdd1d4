with classified as (
    select
        given.company_code,
        given.year,
        given.state,
        given.line as statement_line,
        lines.line,
        lines.parent,
        lines.kind as line_kind,
        states.kind as state_kind,
        given.direct_premiums_written,
        given.direct_losses_incurred
    from {{ ref('input_state_page') }} as given
    inner join {{ ref('states') }} as states on given.state = states.state
    left join {{ ref('statement_lines') }} as lines on given.line = lines.statement_line
    where given.status = 'kept'
),

-- An export lists every line, and leaves blank or zero those that the year's statement lacked.
reported as (
    select * from classified
    where direct_premiums_written <> 0 or direct_losses_incurred <> 0
),

parents as (
    select
        company_code,
        year,
        state,
        parent as statement_line,
        direct_premiums_written
    from reported
    where parent is not null

    union all

    select
        reported.company_code,
        reported.year,
        reported.state,
        whole.statement_line,
        reported.direct_premiums_written
    from reported
    inner join {{ ref('statement_lines') }} as whole
        on reported.line = whole.line and whole.kind = 'group'
    where reported.line_kind = 'line'
),

children as (
    select
        parents.company_code,
        parents.year,
        parents.state,
        parents.statement_line,
        coalesce(sum(parents.direct_premiums_written), 0) as premiums_of_children
    from parents
    semi join classified using (company_code, year, state, statement_line)
    group by all
),

own_rows as (
    {{ groups_beside_members(ref('input_state_page')) }}
),

compared as (
    select
        classified.*,
        children.premiums_of_children,
        own_rows.is_group_beside_members
    from classified
    left join children using (company_code, year, state, statement_line)
    left join own_rows using (company_code, year)
)

select
    * exclude (parent, line_kind, state_kind, is_group_beside_members),
    case
        when {{ is_total_of_companies() }} then 'total_of_companies'
        when is_group_beside_members then 'group_beside_its_members'
        when {{ is_write_in_detail('statement_line') }} then 'write_in_detail'
        when state_kind = 'total' then 'total_of_states'
        when line_kind = 'total' then 'total_of_lines'
        when line_kind = 'rollup' then 'rollup_of_lines'
        when state_kind in ('territory', 'foreign') then state_kind
        when line is null then 'line_in_no_group'
        when premiums_of_children is not null then 'parent_beside_its_children'
    end as excluded_by
from compared
