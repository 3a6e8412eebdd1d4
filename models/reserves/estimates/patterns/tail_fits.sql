with steps as (
    select
        *,
        -- A factor that is not above 1 has no logarithm to fit.
        ln(if(factor > 1.00001, factor - 1, null)) as log_growth,
        ln(if(variance > 0, variance, null)) as log_variance,
        ln(if(factor_variance > 0, factor_variance, null)) as log_factor_variance,
        if({{ setting('tail') }} = 'inverse_power', ln(step_number), step_number) as abscissa,
        max(from_age + step_months) over (partition by pattern_id) - from_age as months_from_end
    from {{ ref('step_variances') }}
),

fits as (
    select
        pattern_id,
        count(*) as steps,
        count(log_growth) as points,
        product(factor order by step_number) filter (months_from_end <= 36) as recent_growth,
        max(variance) as largest_variance,
        max(factor_variance) as largest_factor_variance,
        max(weight_power) as weight_power,
        {% for name, y, x in [
            ('curve', 'log_growth', 'abscissa'),
            ('growth', 'log_growth', 'step_number'),
            ('variance', 'log_variance', 'step_number'),
            ('factor_variance', 'log_factor_variance', 'step_number'),
        ] %}
            {% for part in ['slope', 'intercept'] %}
                if(count({{ y }}) > 1, regr_{{ part }}({{ y }}, {{ x }} order by step_number), null)
                    as {{ name }}_{{ part }},
            {% endfor %}
        {% endfor %}
        {{ setting('tail') }} = 'inverse_power' as is_power
    from steps
    group by pattern_id
),

-- The curve is followed for 100 steps, as an inverse power may never converge.
curves as (
    select
        pattern_id,
        list_product([
            1 + exp(curve_intercept + curve_slope * if(is_power, ln(step), step))
            for step in range(steps + 1, steps + 101)
        ]) as fitted_tail
    from fits
    where curve_slope < -1e-9
)

select
    fits.*,
    if(curves.fitted_tail < 1e6, curves.fitted_tail, null) as fitted_tail
from fits
left join curves using (pattern_id)
