{# Runs once for each shard of devices, here or on a cluster, and leaves a view of the parts. A model
   may be sharded only if no row of it depends on the sharded rows of another device. #}
{% materialization sharded, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% do drop_relation_if_exists(load_cached_relation(this)) %}
    {% call statement('main', language='python', auto_begin=false) %}
{% if model.language == 'python' %}
{{ compiled_code }}
{% else %}
def dbtObj(load):
    return None


def model(dbt, session):
    return bytes.fromhex("{{ compiled_code.encode().hex() }}").decode()
{% endif %}


def materialize(body, session):
    from lossmart.warehouse.sharding.materialization import materialize

    materialize(session, "{{ this.identifier }}", body)
    {% endcall %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}


{# For a Python model that stores its rows itself, and returns that table. dbt would copy it. #}
{% materialization stored_by_python, adapter='duckdb', supported_languages=['python'] %}
    {% do drop_relation_if_exists(load_cached_relation(this)) %}
    {% call statement('main', language='python', auto_begin=false) %}
{{ compiled_code }}


def materialize(rows, session):
    session.execute('create view {{ this }} as ' + rows.sql_query())
    {% endcall %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}
