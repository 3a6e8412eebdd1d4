with own_rows as (
    {{ groups_beside_members(ref('input_net_premiums')) }}
),

marked as (
    select
        listed.*,
        own_rows.is_group_beside_members
    from {{ ref('input_net_premiums') }} as listed
    left join own_rows using (company_code, year)
    where listed.status = 'kept'
),

given as (
    select
        company_code,
        year,
        line,
        net_premiums_written as amount,
        case
            when {{ is_total_of_companies() }} then 'total_of_companies'
            when is_group_beside_members then 'group_beside_its_members'
            when {{ is_write_in_detail('line') }} then 'write_in_detail'
        end as excluded_by,
        sum(if({{ is_write_in_detail('line') }}, 0, amount)) over (partition by company_code, year)
        - amount as other_lines
    from marked
),

-- Older statements have fewer lines, and so their total under a number that is now a line's.
renumbered as (
    select
        year,
        line as total_line
    from given
    where line in ('31', '32', '33', '34') and amount > 0
    group by year, line
    having
        count(*) >= 3
        and avg(if(abs(amount - other_lines) <= 0.01 * amount, 1, 0)) >= 0.9
        and year not in (
            select total.year from given as total
            where total.line = '35'
        )
    qualify line = max(line) over (partition by year)
),

numbered as (
    select
        given.company_code,
        given.year,
        case
            when given.line = renumbered.total_line then '35'
            -- The write-ins come last before the total.
            when renumbered.total_line = '34' and given.line = '33' then '34'
            else given.line
        end as statement_line,
        given.amount,
        given.excluded_by
    from given
    left join renumbered using (year)
),

counted_0 as (
    select
        numbered.*,
        false as has_parts
    from numbered
    anti join {{ ref('line_sums') }} using (statement_line)
),

-- A sum counts for what its parts leave of it, from the smallest sums up.
{% for level in range(1, 6) %}
    parts_{{ level }} as (
        select
            counted.company_code,
            counted.year,
            sums.statement_line,
            {{ net_sum('counted.amount') }} as of_parts
        from counted_{{ level - 1 }} as counted
        inner join {{ ref('line_sums') }} as sums on counted.statement_line = sums.part
        where sums.level = {{ level }} and counted.amount <> 0
        group by all
    ),

    counted_{{ level }} as (
        select * from counted_{{ level - 1 }}

        union all

        select
            numbered.company_code,
            numbered.year,
            numbered.statement_line,
            case
                when parts.of_parts is null then numbered.amount
                when numbered.amount - parts.of_parts > 0.01 * abs(numbered.amount)
                    then numbered.amount - parts.of_parts
            end as amount,
            numbered.excluded_by,
            parts.of_parts is not null as has_parts
        from numbered
        semi join {{ ref('line_sums') }} as sums
            on numbered.statement_line = sums.statement_line and sums.level = {{ level }}
        left join parts_{{ level }} as parts using (company_code, year, statement_line)
    ){{ ',' if not loop.last }}
{% endfor %}

select
    company_code,
    year,
    statement_line,
    amount as net_premiums_written,
    coalesce(
        excluded_by, case when has_parts and amount is null then 'sum_beside_its_parts' end
    ) as excluded_by
from counted_5
