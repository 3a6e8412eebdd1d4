with selected as (
    select * from {{ ref('applied_selections') }}
    where selection = 'loss_ratio'
),

origins as (
    select
        positions.*,
        ratios.cape_cod,
        coalesce(selected.value, ratios.loss_ratio) as prior_ratio,
        selected.value is not null or ratio_checks.is_overridden as has_selected_ratio,
        1 - positions.developed as to_come,
        -- An origin that is fully developed needs no premium.
        if(to_come = 0, 0, positions.earned_premium * to_come) as premium_to_come
    from {{ ref('origin_positions') }} as positions
    left join {{ ref('expected_loss_ratios') }} as ratios using (valuation_id, measure)
    left join selected using (valuation_id, origin_date)
    left join {{ ref('pattern_checks') }} as ratio_checks
        on
            positions.valuation_id = ratio_checks.valuation_id
            and ratios.ratio_measure = ratio_checks.measure
),

estimates as (
    select
        valuation_id,
        origin_date,
        measure as basis,
        developed,
        has_selected_ratio,
        unnest(['chain_ladder', 'bornhuetter_ferguson', 'benktander', 'cape_cod']) as family,
        unnest([null, prior_ratio, prior_ratio, cape_cod]) as loss_ratio,
        unnest([
            ultimate,
            amount + prior_ratio * premium_to_come,
            amount + to_come * (amount + prior_ratio * premium_to_come),
            amount + cape_cod * premium_to_come
        ]) as ultimate
    from origins
    union all by name
    select distinct
        valuation_id,
        origin_date,
        has_selected_ratio,
        'expected_loss_ratio' as family,
        prior_ratio as loss_ratio,
        prior_ratio * earned_premium as ultimate
    from origins
    union all by name
    select
        valuation_id,
        origin_date,
        'paid' as basis,
        origins.developed,
        'bootstrap' as family,
        origins.amount + coalesce(draws.mean, 0) as ultimate,
        coalesce(draws.std_error, 0) as std_error
    from origins
    semi join {{ ref('bootstrap_summaries') }} using (valuation_id)
    left join {{ ref('bootstrap_summaries') }} as draws using (valuation_id, origin_date)
    where origins.measure = 'paid'
)

select
    estimates.valuation_id,
    concat_ws('_', estimates.basis, estimates.family) as method,
    estimates.origin_date,
    estimates.family,
    estimates.basis,
    if(isfinite(estimates.ultimate), estimates.ultimate, null) as ultimate,
    -- An origin with no step ahead of it has no row of errors.
    if(
        estimates.family = 'chain_ladder',
        if(mack.valuation_id is null, 0, mack.std_error),
        estimates.std_error
    ) as std_error,
    if(
        estimates.family = 'chain_ladder',
        if(mack.valuation_id is null, 0, mack.one_year_std_error),
        null
    ) as one_year_std_error,
    estimates.developed,
    estimates.loss_ratio,
    coalesce(checks.is_overridden, false) or (
        estimates.family in ('expected_loss_ratio', 'bornhuetter_ferguson', 'benktander')
        and estimates.has_selected_ratio
    ) as is_overridden
from estimates
left join {{ ref('mack_errors') }} as mack
    on
        estimates.valuation_id = mack.valuation_id
        and estimates.basis = mack.measure
        and estimates.origin_date = mack.origin_date
left join {{ ref('pattern_checks') }} as checks
    on estimates.valuation_id = checks.valuation_id and estimates.basis = checks.measure
