{# The settings that this run was given. In a user's project only those under `lossmart` count,
   since var('seed') would also find a variable of their own. #}
{% macro given_vars() -%}
    {%- set scopes = [adapter.config.cli_vars] -%}
    {%- if not lossmart.is_standalone() -%}
        {%- set in_project = adapter.config.vars.to_dict() -%}
        {%- set scopes = [in_project.get('lossmart'), scopes[0].get('lossmart')] -%}
    {%- endif -%}
    {%- set given = {} -%}
    {%- for scope in scopes -%}
        {%- for name, value in (scope or {}).items() -%}
            {%- if value.isoformat is defined -%}
                {%- set value = value.isoformat() -%}
            {%- elif value is string and not lossmart.is_standalone() -%}
                {%- set value = render(value) -%}
            {%- endif -%}
            {%- do given.update({name: value}) -%}
        {%- endfor -%}
    {%- endfor -%}
    {{ return(given) }}
{%- endmacro %}


{# YAML reads 2023-12-31 as a date, which JSON cannot hold. #}
{% macro vars_with_dates_as_text() -%}
    {%- set plain = {} -%}
    {%- for name, value in given_vars().items() -%}
        {%- do plain.update({name: value | string if value.isoformat is defined else value}) -%}
    {%- endfor -%}
    {{ return(plain) }}
{%- endmacro %}


{# The user's model or source that `inputs` names for an input, or none. #}
{% macro given_relation(input) -%}
    {%- set inputs = given_vars().get('inputs') or {} -%}
    {%- if inputs is not mapping -%}
        {%- do exceptions.raise_compiler_error(
            'vars.lossmart.inputs must map names to models, as in {schedule_p: "ref(\'losses\')"}.'
        ) -%}
    {%- endif -%}
    {%- if not inputs.get(input) -%}
        {{ return(none) }}
    {%- endif -%}
    {%- set text = inputs[input] | string -%}
    {%- set call = modules.re.fullmatch(
        '(ref|source)[(](NAME(?:,NAME)?)(?:,v(?:ersion)?=QUOTE?([0-9A-Za-z_.]+)QUOTE?)?[)]'
        | replace('NAME', 'QUOTE[^\'"]+QUOTE') | replace('QUOTE', '[\'"]'),
        modules.re.sub('[{} ]', '', text)
    ) -%}
    {%- if not call -%}
        {%- do exceptions.raise_compiler_error(
            'vars.lossmart.inputs.' ~ input ~ ' is ' ~ text
            ~ ', but it must be "ref(\'MODEL\')" or "source(\'SOURCE\', \'TABLE\')".'
        ) -%}
    {%- endif -%}
    {%- set names = modules.re.findall('[^\'",]+', call[2]) -%}
    {{ return(builtins[call[1]](*names, **({'v': call[3]} if call[3] else {}))) }}
{%- endmacro %}


{# The body of an input's model: the user's rows, or a note that the reader takes files. #}
{% macro read_input(input) -%}
    {{ config(materialized='lossmart_input') }}
    -- depends_on: {{ ref('settings') }}, {{ ref('invocation') }}
    {% set relation = given_relation(input) %}
    {% if relation %}
        select * from {{ relation }}
    {% else %}
        -- The reader takes the files of {{ source('lossmart_files', input) }}.
        select null as nothing
    {% endif %}
{%- endmacro %}


{# One row about this run of dbt. `lossmart build` supplies the same row itself. #}
{% macro describe_invocation() -%}
    select
        cast('{{ run_started_at }}' as timestamp) as started_at,
        {{ sql_text(selected_analyses() | join(', ')) }} as analyses,
        {{ sql_text(tojson(vars_with_dates_as_text())) }} as vars,
        {{ is_standalone() }} as is_standalone,
        {{ sql_text(adapter.config.project_root) }} as project_dir,
        {{ sql_text(adapter.config.project_target_path ~ '/' ~ target.name) }} as work_dir,
        cast(null as varchar) as fingerprints
{%- endmacro %}


{% macro selected_analyses() -%}
    {%- set names = [] -%}
    {%- for node in (graph.nodes.values() if execute else []) -%}
        {%- if node.package_name == 'lossmart' and node.unique_id in selected_resources -%}
            {%- if node.get('access') == 'public' and node.fqn[1] in analysis_needs() -%}
                {%- do names.append(node.fqn[1]) -%}
            {%- endif -%}
        {%- endif -%}
    {%- endfor -%}
    {{ return(names | unique | sort) }}
{%- endmacro %}
