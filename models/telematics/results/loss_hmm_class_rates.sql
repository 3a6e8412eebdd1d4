with counts as (
    select
        risk_class,
        sum(accidents) as accidents
    from {{ ref('loss_hmm_losses') }}
    group by risk_class
)

select
    counts.risk_class,
    coalesce(rates.seconds / sum(rates.seconds) over (), 0) as stationary_share,
    3600 * rates.accident_rate as accidents_per_hour,
    rates.loss_rate / nullif(rates.accident_rate, 0) as mean_severity,
    3600 * rates.loss_rate as loss_per_hour,
    counts.accidents,
    model.initial[counts.risk_class] as initial_probability
from counts
inner join {{ ref('loss_models') }} as model on model.fold = 0
left join {{ ref('risk_class_rates') }} as rates
    on counts.risk_class = rates.risk_class and rates.fold = 0
order by counts.risk_class
