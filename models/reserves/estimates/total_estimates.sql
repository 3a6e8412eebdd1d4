with origins as (
    select * from {{ ref('origin_estimates') }}
),

methods as (
    select * from {{ ref('method_totals') }}
),

sums as (
    select
        valuation_id,
        method,
        count(*)::integer as origins,
        bool_or(is_overridden) as is_overridden,
        {% for name in ['paid_loss', 'incurred_loss', 'earned_premium', 'unpaid', 'ibnr'] %}
            {{ complete_sum(name) }} as {{ name }},
        {% endfor %}
        {{ steady_sum('ultimate') }} as ultimate,
        {{ steady_sum('unexpired_loss') }} as unexpired_loss
    from origins
    group by all
),

judged as (
    select * from methods
    union all by name
    select
        origins.valuation_id,
        origins.method,
        min(methods.method || ': ' || methods.reason) as reason
    from origins
    inner join methods
        on origins.valuation_id = methods.valuation_id and origins.selected_method = methods.method
    group by all
)

select
    valuations.*,
    sums.* exclude (valuation_id),
    judged.std_error,
    judged.one_year_std_error,
    judged.reason is null as is_reliable,
    judged.reason
from sums
inner join judged using (valuation_id, method)
inner join {{ ref('valuations') }} as valuations using (valuation_id)
