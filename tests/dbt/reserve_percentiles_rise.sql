-- Each distribution has its 99 percentiles, in order.
{% call when_all_are_built() %}
    select *
    from {{ ref('reserve_percentiles') }}
    qualify
        count(ultimate) over (partition by insurer_id, line, method) <> 99
        or lag(ultimate) over (partition by insurer_id, line, method order by percentile)
        > ultimate + 1e-9 * abs(ultimate)
{% endcall %}
