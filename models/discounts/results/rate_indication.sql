with totals as (
    select
        count(*) as policies,
        {{ steady_sum('exposure') }} as exposure,
        {{ steady_sum('pure_premium') }} as pure_premium,
        {{ steady_sum('current_premium') }} as current_premium
    from {{ ref('policy_premiums') }}
    -- Like is compared with like, where only some policies give their premium.
    where
        is_current
        and (current_premium is not null or not exists (
            select 1 from {{ ref('policy_premiums') }} as others
            where others.is_current and others.current_premium is not null
        ))
)

select
    plan.year,
    cast(totals.policies as integer) as policies,
    totals.exposure,
    totals.pure_premium,
    {{ with_expenses('totals.pure_premium', 'totals.exposure') }} as indicated_premium,
    totals.current_premium,
    {% for name, column in (
        ('rate_change', 'expected'), ('ci_low', 'ci_low'), ('ci_high', 'ci_high')
    ) %}
        {{ with_expenses(
            'totals.pure_premium * forecast.' ~ column ~ ' / forecast.expected', 'totals.exposure'
        ) }} / totals.current_premium - 1 as {{ name }},
    {% endfor %}
    totals.pure_premium / totals.current_premium as expected_loss_ratio
from totals
cross join {{ ref('rating_plan') }} as plan
inner join {{ ref('book_forecasts') }} as forecast
    on plan.year = forecast.year and forecast.measure = 'loss'
