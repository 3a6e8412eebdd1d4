{% call when_all_are_built() -%}
    select sum(miles * relativity) / sum(miles) as mean_relativity
    from {{ ref('device_prices') }}
    having abs(mean_relativity - 1) > 1e-9
{% endcall %}
