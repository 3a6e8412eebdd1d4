{# What the manifest says of a node, as lossmart.warehouse.manifest reads it. #}
{% macro node_summary(node) -%}
    {{ return({
        'name': node.name,
        'database': node.database,
        'schema': node.schema,
        'config': {'materialized': node.config.materialized},
    }) }}
{%- endmacro %}


{# The stored models that a node reads. An ephemeral parent is a part of its SQL. #}
{% macro stored_parents(node) -%}
    {%- set found = [] -%}
    {%- for key in node.depends_on.nodes if key in graph.nodes -%}
        {%- set parent = graph.nodes[key] -%}
        {%- if parent.config.materialized == 'ephemeral' -%}
            {%- do found.extend(lossmart.stored_parents(parent)) -%}
        {%- else -%}
            {%- do found.append(lossmart.node_summary(parent)) -%}
        {%- endif -%}
    {%- endfor -%}
    {{ return(found) }}
{%- endmacro %}


{# A script by which a function of lossmart.warehouse.dbt_jobs stores this model. dbt-duckdb runs
   a script's `model`, and hands the result to its `materialize`. #}
{% macro python_job(function) -%}
    {%- set job = {
        'node': lossmart.node_summary(model),
        'parents': lossmart.stored_parents(model),
        'vars': tojson(lossmart.given_vars()),
        'sql': compiled_code if model.language == 'sql' else '',
    } -%}
    {%- set without_python =
        'from lossmart.warehouse.dbt_jobs import no_result as dbtObj, no_result as model' -%}
{{ compiled_code if model.language == 'python' else without_python }}

def materialize(result, session):
    from lossmart.warehouse import dbt_jobs

    dbt_jobs.{{ function }}(session, dbt_jobs.Job.parse({{ tojson(tojson(job)) }}), result)
{% endmacro %}
