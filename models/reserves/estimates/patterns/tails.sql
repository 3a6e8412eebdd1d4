with given as (
    select {{ setting('tail') }} as kind
),

selected as (
    select * from {{ ref('applied_selections') }}
    where selection = 'tail'
),

computed as (
    select
        patterns.*,
        fits.* exclude (pattern_id),
        selected.value as selected_tail,
        given.kind,
        case
            when given.kind in ('exponential', 'inverse_power') then fits.fitted_tail
            -- The fit passes over factors of 1 or less, so it may find growth that has long ended.
            when given.kind = 'auto' and fits.points >= 3 and fits.fitted_tail is not null
                then least(fits.fitted_tail, greatest(fits.recent_growth, 1))
            else try_cast(given.kind as double)
        end as computed_tail
    from {{ ref('patterns') }} as patterns
    cross join given
    left join {{ ref('tail_fits') }} as fits using (pattern_id)
    left join selected using (valuation_id, measure)
),

chosen as (
    select
        *,
        coalesce(selected_tail, computed_tail, 1) as factor,
        case
            when selected_tail is not null then 'selected'
            when try_cast(kind as double) is not null then 'setting'
            when factor = 1 then 'none'
            else 'fitted'
        end as source,
        -- Mack (1999): a tail varies as would the step whose factor is of its size.
        (ln(nullif(abs(factor - 1), 0)) - growth_intercept)
        / if(growth_slope < -1e-9, growth_slope, null) as like_step
    from computed
)

select
    pattern_id,
    valuation_id,
    measure,
    last_age as from_age,
    factor,
    coalesce(computed_tail, 1) as computed_factor,
    source,
    weight_power,
    {% for name in ['variance', 'factor_variance'] %}
        if(
            factor = 1,
            0,
            least(exp({{ name }}_intercept + {{ name }}_slope * like_step), largest_{{ name }})
        ) as {{ name }},
    {% endfor %}
    if(growth_slope < -1e-9, exp(growth_slope * 12 / step_months), 0.5) as yearly_decay,
    case
        when source = 'fitted' and factor > {{ setting('max_fitted_tail') }}
            then 'Much of it is a fitted tail, which no data supports. Select a tail.'
        when source = 'none' and kind <> 'none' and recent_growth > {{ setting('max_fitted_tail') }}
            then 'Losses still grow at the last age, and no tail could be fitted. Select a tail.'
    end as doubt,
    -- One age and no tail would call every claim settled.
    steps is not null or source <> 'none' as is_informed
from chosen
