{# The companies and years of an input that are a group's own row, where it also has a member's. #}
{% macro groups_beside_members(rows) -%}
    select distinct
        own.company_code,
        own.year,
        true as is_group_beside_members
    from {{ ref('group_rows') }} as own
    inner join {{ ref('company_insurers') }} as members
        on
            own.family = members.group_code
            and own.year = members.year
            and own.company_code <> members.company_code
    semi join {{ rows }} as listed
        on
            members.company_code = listed.company_code
            and members.year = listed.year
            and listed.status = 'kept'
{%- endmacro %}


{# Lines such as 3401 and 3499 itemise line 34, which the reader leaves as four digits. #}
{% macro is_write_in_detail(line) -%}
    regexp_full_match({{ line }}, '\d{4}')
{%- endmacro %}
