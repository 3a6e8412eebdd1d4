select
    (select cast(max(renewals.year) as integer) from {{ ref('premium_renewals') }} as renewals)
        as year,
    {% for name, measure in (
        ('base_rate', 'loss'), ('base_frequency', 'frequency'), ('base_severity', 'severity')
    ) %}
        (base.{{ measure }}).estimate as {{ name }},
        (base.{{ measure }}).ci_low as {{ name }}_ci_low,
        (base.{{ measure }}).ci_high as {{ name }}_ci_high,
    {% endfor %}
    {% for measure in ('frequency', 'severity') %}
        (trend.{{ measure }}).estimate - 1 as {{ measure }}_trend,
        (trend.{{ measure }}).ci_low - 1 as {{ measure }}_trend_ci_low,
        (trend.{{ measure }}).ci_high - 1 as {{ measure }}_trend_ci_high,
    {% endfor %}
    fits.carry_over,
    fits.frequency_credibility_constant,
    fits.severity_credibility_constant,
    fits.severity_elasticity,
    fits.severity_elasticity_std_error,
    fits.large_loss_cap,
    fits.large_loss_load,
    settings.claim_expense_ratio,
    settings.fixed_expense,
    settings.variable_expense_ratio,
    settings.profit_margin
from {{ ref('premium_fits') }} as fits
inner join {{ ref('premium_factors') }} as base on base.term = 'base'
inner join {{ ref('premium_factors') }} as trend on trend.term = 'trend'
cross join {{ ref('settings') }} as settings
