with valuations as (
    select * from {{ ref('valuations') }}
    where not is_backtest
),

recent as (
    select
        pattern_id,
        from_age,
        {% for count in [3, 5] %}
            {% set is_recent = '(recency <= ' ~ count ~ ' and not is_excluded)::integer' %}
            {{ net_sum('amount_after * ' ~ is_recent) }}
            / nullif(greatest({{ net_sum('amount_before * ' ~ is_recent) }}, 0), 0)
                as latest_{{ count }}_average,
        {% endfor %}
        count(*) filter (is_excluded) as links_excluded
    from {{ ref('links') }}
    where not spans_gap and valuation_id in (select valuations.valuation_id from valuations)
    group by all
),

whole_steps as (
    select
        steps.valuation_id,
        steps.measure,
        from_age,
        steps.to_age,
        steps.factor,
        steps.developed_from as developed,
        steps.source,
        steps.computed_factor,
        sqrt(steps.variance) as sigma,
        sqrt(steps.factor_variance) as std_error,
        averages.links,
        averages.volume_average,
        averages.simple_average,
        averages.medial_average,
        averages.geometric_average,
        averages.regression_average,
        recent.* exclude (pattern_id, from_age)
    from {{ ref('pattern_steps') }} as steps
    left join {{ ref('link_averages') }} as averages using (pattern_id, from_age)
    left join recent using (pattern_id, from_age)
),

-- From each age of a short diagonal to the next whole age.
short_steps as (
    select
        valuation_id,
        measure,
        age_months as from_age,
        next_age as to_age,
        developed_next / nullif(developed, 0) as factor,
        developed,
        if(short_factor is null, 'interpolated', 'selected') as source,
        developed_next / nullif(interpolated, 0) as computed_factor
    from {{ ref('origin_positions') }}
    where not is_on_grid and next_age <= age_months + 12
),

steps as (
    select * from whole_steps
    union all by name
    select short_steps.* from short_steps
    anti join whole_steps using (valuation_id, measure, from_age)
    qualify
        row_number() over (partition by valuation_id, measure, from_age order by short_steps.to_age)
        = 1
    union all by name
    select * from {{ ref('recommended_factors') }}
)

select
    valuations.insurer_id,
    valuations.line,
    valuations.valuation_date,
    coalesce(steps.method, steps.measure || '_chain_ladder') as method,
    steps.from_age::integer as age_months,
    steps.to_age::integer as next_age_months,
    steps.factor,
    1 / nullif(steps.developed, 0) as cumulative_factor,
    steps.source,
    steps.computed_factor,
    coalesce(steps.source = 'selected' or steps.links_excluded > 0, false) as is_overridden,
    coalesce(steps.links, 0)::integer as links,
    coalesce(steps.links_excluded, 0)::integer as links_excluded,
    steps.volume_average,
    steps.simple_average,
    steps.medial_average,
    steps.geometric_average,
    steps.regression_average,
    steps.latest_3_average,
    steps.latest_5_average,
    steps.sigma,
    steps.std_error
from steps
inner join valuations using (valuation_id)
order by valuations.insurer_id, valuations.line, method, age_months
