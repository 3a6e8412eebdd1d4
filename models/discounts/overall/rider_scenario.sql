select
    scenarios.scenario,
    scenarios.source,
    if(
        settings.rider_discount_basis = 'best', overall.best_discount, overall.break_even_discount
    ) as overall_discount
from {{ ref('scenarios') }} as scenarios
inner join {{ ref('overall_discount') }} as overall using (scenario)
inner join {{ ref('settings') }} as settings
    on coalesce(lower(scenarios.scenario) = lower(settings.rider_scenario), scenarios.place = 1)
