{# Rows read = rows kept + duplicates + rejected + excluded by a named rule. A model that has other
   sources takes its rows from them when this input is absent. #}
{% test rows_are_accounted_for(model, input, has_other_sources=false, rows_kept='count(*)') %}
    {% call lossmart.when_all_are_built() %}

with counts as (
    select
        coalesce(sum(rows_read), 0) as rows_read,
        (select {{ rows_kept }} from {{ lossmart.tested_model() }}) as rows_kept,
        coalesce(sum(rows_duplicate), 0) as duplicates,
        (
            select count(*) from {{ lossmart.ref('rejected_rows') }}
            where input = '{{ input }}'
        ) as rejected,
        (
            select coalesce(sum(rows_excluded), 0) from {{ lossmart.ref('exclusions') }}
            where analysis = 'core' and input = '{{ input }}'
        ) as excluded
    from {{ lossmart.ref('inputs') }}
    where input = '{{ input }}'
    {{ 'having count(*) > 0' if has_other_sources }}
)

select * from counts
where rows_read <> rows_kept + duplicates + rejected + excluded

{% endcall %}
{% endtest %}
