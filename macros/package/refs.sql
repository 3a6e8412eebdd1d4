{# dbt looks for a name in the user's project first, where `trips` may be a model of theirs. #}
{% macro ref() -%}
    {{ return(builtins.ref('lossmart', varargs[-1], **kwargs)) }}
{%- endmacro %}


{# The model that a generic test is on. When dbt parses a test, it passes over the macro above. #}
{% macro tested_model() -%}
    {{ return(builtins.ref('lossmart', builtins.model.file_key_name.split('.')[-1])) }}
{%- endmacro %}


{# The columns that a generic test's model declares with this type. #}
{% macro tested_columns(data_type) -%}
    {%- set name = builtins.model.file_key_name.split('.')[-1] -%}
    {%- set columns = graph.nodes['model.lossmart.' ~ name].columns.values() if execute else [] -%}
    {{ return(columns | selectattr('data_type', 'eq', data_type) | map(attribute='name') | list) }}
{%- endmacro %}


{# One row a file of the input. The reader stores this table beside the input's rows. #}
{% macro files_of(input) -%}
    {{ ref('input_' ~ input).replace_path(identifier=input ~ '_files') }}
{%- endmacro %}


{# For a stored macro, which names no database so that the file can be renamed. #}
{% macro stored_ref(name) -%}
    {{ ref(name).include(database=false) }}
{%- endmacro %}


{# Wraps a test of several models. In a user's project, dbt runs a test when it builds any one of
   them, though the others may be absent or older. The test then waits for a build of them all. #}
{% macro when_all_are_built() -%}
    {%- set query = caller() -%}
    {%- if execute and flags.WHICH == 'build' -%}
        {%- for key in builtins.model.depends_on.nodes if key.startswith('model.lossmart.') -%}
            {%- if key not in selected_resources -%}
                {{ return('select 1 where false') }}
            {%- endif -%}
        {%- endfor -%}
    {%- endif -%}
    {{ query }}
{%- endmacro %}
