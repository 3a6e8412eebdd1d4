{# Lossmart's own profile has a second database for the working tables. In a user's project it has
   only schemas, whose names must clash with none of theirs. dbt applies these to our models alone. #}
{% macro is_standalone() -%}
    {{ return(target.name == 'lossmart_standalone') }}
{%- endmacro %}


{% macro generate_database_name(custom_database_name, node) -%}
    {{ (is_standalone() and custom_database_name) or target.database }}
{%- endmacro %}


{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- if is_standalone() -%}
        {{ custom_schema_name or 'main' }}
    {%- elif target.schema == 'main' -%}
        lossmart_{{ custom_schema_name or 'work' }}
    {%- else -%}
        {{ target.schema }}_lossmart_{{ custom_schema_name or 'work' }}
    {%- endif -%}
{%- endmacro %}


{% macro generate_alias_name(custom_alias_name, node) -%}
    {{ custom_alias_name or node.name }}
{%- endmacro %}
