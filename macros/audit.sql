{# The rows of those models that exist, so that `audit` can follow a build of one analysis.
   `names` is a list, or a mapping from each name to the columns to select. `always` are more selects. #}
{% macro union_built(names, always=[]) -%}
    {%- set built = always | list -%}
    {%- for name in names -%}
        {%- set relation = ref(name) -%}
        {%- set columns = names[name] if names is mapping else '*' -%}
        {%- if not execute or load_relation(relation) -%}
            {%- do built.append('select ' ~ columns ~ ' from ' ~ relation) -%}
        {%- endif -%}
    {%- endfor -%}
    {%- if not built -%}
        {{ exceptions.raise_compiler_error('Select an analysis too: +tag:reserves tag:audit') }}
    {%- endif -%}
    {{ built | join('\nunion all by name\n') }}
{%- endmacro %}


{# The same for one model of each input. In both arguments, INPUT stands for the input's name. #}
{% macro union_inputs(name, columns='*') -%}
    {%- set selects = {} -%}
    {%- for input in [
        'schedule_p', 'telematics', 'accidents', 'state_page', 'financials', 'net_premiums',
        'law_adoptions', 'policy_years', 'course_scenarios'
    ] -%}
        {%- do selects.update({name | replace('INPUT', input): columns | replace('INPUT', input)}) -%}
    {%- endfor -%}
    {{ union_built(selects) }}
{%- endmacro %}


{# A sample's rules in order, each with the rows that it removes and leaves. The relation's
   `column` names the first rule that a row breaks. #}
{% macro funnel(relation, column, rules) -%}
    select
        rules.step,
        rules.rule,
        count(screened.{{ column }}) as rows_excluded,
        (select count(*) from {{ relation }})
        - sum(count(screened.{{ column }})) over (order by rules.step) as rows_remaining
    from unnest({{ rules }}) with ordinality as rules (rule, step)
    left join {{ relation }} as screened on rules.rule = screened.{{ column }}
    group by rules.step, rules.rule
{%- endmacro %}


{# The analyses that this run builds. Each analysis's public tables are in its own schema. #}
{% macro selected_analyses() -%}
    {%- set schemas = [] -%}
    {%- if execute -%}
        {%- for node in graph.nodes.values() if node.unique_id in selected_resources -%}
            {%- if node.schema in node.tags and node.schema != 'audit' -%}
                {%- do schemas.append(node.schema) -%}
            {%- endif -%}
        {%- endfor -%}
    {%- endif -%}
    {{ sql_text(schemas | unique | sort | join(', ')) }}
{%- endmacro %}
