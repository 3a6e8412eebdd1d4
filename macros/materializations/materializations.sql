{# How dbt stores each kind of model. lossmart.warehouse.runner does the same for the commands. #}

{# A table in one statement. dbt's own builds aside and renames, which takes longer than most of
   these models do, and which a working table does not need. #}
{% materialization lossmart_working_table, adapter='duckdb',
    supported_languages=['sql', 'python'] %}
    {% set table = this.incorporate(type='table') %}
    {% do drop_relation_if_exists(load_cached_relation(this)) %}
    {% call statement('main', language=model.language, auto_begin=false) -%}
        {{- create_table_as(false, table, compiled_code, model.language) }}
    {%- endcall %}
    {{ return({'relations': [table]}) }}
{% endmaterialization %}


{# An input's rows, typed and accounted for, and beside them the table of its files. #}
{% materialization lossmart_input, adapter='duckdb' %}
    {% do drop_relation_if_exists(load_cached_relation(this)) %}
    {% call statement('main', language='python', auto_begin=false) -%}
        {{ lossmart.python_job('store_input') }}
    {%- endcall %}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}


{# Runs once for each shard of devices, here or on a cluster, and leaves a view of the results. A
   model may be sharded only if no row of it depends on the sharded rows of another device. #}
{% materialization lossmart_sharded, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% do drop_relation_if_exists(load_cached_relation(this)) %}
    {% call statement('main', language='python', auto_begin=false) -%}
        {{ lossmart.python_job('store_sharded') }}
    {%- endcall %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}


{# A table macro for users, whose parameters are in the model's `meta`. #}
{% materialization lossmart_table_macro, adapter='duckdb' %}
    {% call statement('main', auto_begin=false) -%}
        create or replace macro {{ this }}({{ model.config.meta.parameters | join(', ') }}) as table
        {{ compiled_code }}
    {%- endcall %}
    {{ return({'relations': []}) }}
{% endmaterialization %}


{# A step of `lossmart score`. A build has no new files to score, so it stores nothing. #}
{% materialization lossmart_scoring_step, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% call noop_statement('main', 'left to lossmart score') %}{% endcall %}
    {{ return({'relations': []}) }}
{% endmaterialization %}
