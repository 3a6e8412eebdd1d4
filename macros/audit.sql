{# The rows of those models that exist, so that `audit` can follow a build of one analysis. If only
   compiled, it names them all, and `lossmart build` supplies the missing ones. #}
{% macro union_built(selects) -%}
    {%- set built = [] -%}
    {%- for name, select in selects.items() -%}
        {%- set relation = ref(name) -%}
        {%- if not execute or flags.WHICH not in ['build', 'run'] or load_relation(relation) -%}
            {%- do built.append(select) -%}
        {%- endif -%}
    {%- endfor -%}
    {%- if not built -%}
        {{ exceptions.raise_compiler_error('Select an analysis too: +tag:reserves tag:audit') }}
    {%- endif -%}
    {{ built | join('\nunion all by name\n') }}
{%- endmacro %}


{% macro union_models(names) -%}
    {%- set selects = {} -%}
    {%- for name in names -%}
        {%- do selects.update({name: 'select * from ' ~ ref(name)}) -%}
    {%- endfor -%}
    {{ union_built(selects) }}
{%- endmacro %}


{# These columns of every input's rows, after the input's name. #}
{% macro union_input_rows(columns) -%}
    {%- set selects = {} -%}
    {%- for input in input_names() -%}
        {%- set name = 'input_' ~ input -%}
        {%- set select = 'select ' ~ sql_text(input) ~ ' as input, ' ~ columns -%}
        {%- do selects.update({name: select ~ ' from ' ~ ref(name)}) -%}
    {%- endfor -%}
    {{ union_built(selects) }}
{%- endmacro %}


{% macro union_input_files() -%}
    {%- set selects = {} -%}
    {%- for input in input_names() -%}
        {%- do selects.update({'input_' ~ input: 'select * from ' ~ files_of(input)}) -%}
    {%- endfor -%}
    {{ union_built(selects) }}
{%- endmacro %}


{# A sample's rules in order, each with the rows that it removes and leaves. The relation's
   `column` names the first rule that a row breaks. A row may stand for `weight` rows. #}
{% macro funnel(relation, column, rules, weight=1) -%}
    {%- set excluded -%}
        coalesce(sum({{ weight }}) filter (screened.{{ column }} is not null), 0)
    {%- endset -%}
    select
        rules.step,
        rules.rule,
        cast({{ excluded }} as bigint) as rows_excluded,
        (select coalesce(sum({{ weight }}), 0) from {{ relation }})
        - sum({{ excluded }}) over (order by rules.step) as rows_remaining
    from unnest({{ rules }}) with ordinality as rules (rule, step)
    left join {{ relation }} as screened on rules.rule = screened.{{ column }}
    group by rules.step, rules.rule
{%- endmacro %}
