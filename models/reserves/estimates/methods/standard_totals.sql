with origins as (
    select * from {{ ref('estimated_origins') }}
),

totals as (
    select
        valuation_id,
        estimates.method,
        estimates.family,
        estimates.basis,
        count(estimates.ultimate) as origins,
        {{ steady_sum('estimates.ultimate') }} as ultimate,
        {{ complete_sum('estimates.ultimate - origins.paid_loss') }} as unpaid,
        {{ complete_sum('origins.incurred_loss - origins.paid_loss') }} as held,
        {{ steady_sum('if(origins.earned_premium is null, null, estimates.ultimate)') }}
        / nullif(greatest({{ net_sum('origins.earned_premium') }}, 0), 0) as loss_ratio,
        estimates.family in ('chain_ladder', 'bootstrap') as is_projected
    from {{ ref('standard_origins') }} as estimates
    inner join origins using (valuation_id, origin_date)
    group by all
),

errors as (
    select
        valuation_id,
        measure || '_chain_ladder' as method,
        std_error,
        one_year_std_error
    from {{ ref('mack_errors') }}
    where origin_date is null
    union all by name
    select
        valuation_id,
        'paid_bootstrap' as method,
        std_error
    from {{ ref('bootstrap_summaries') }}
    where origin_date is null
),

-- A sum that passed over an origin would look like a smaller reserve.
whole as (
    select
        totals.*,
        origin_checks.lacks_amount,
        origin_checks.premium_doubt,
        if(errors.method is null and totals.is_projected, 0, errors.std_error) as std_error,
        if(errors.method is null and totals.is_projected, 0, errors.one_year_std_error)
            as one_year_std_error
    from totals
    inner join {{ ref('origin_checks') }} as origin_checks using (valuation_id, origins)
    left join errors using (valuation_id, method)
)

select
    whole.valuation_id,
    whole.method,
    whole.std_error,
    whole.one_year_std_error,
    coalesce(
        case
            when whole.lacks_amount or checks.is_stale
                then 'An origin has no amount at the valuation date.'
            when not whole.is_projected then whole.premium_doubt
        end,
        {{ doubt(
            reserve='round(coalesce(whole.unpaid, whole.ultimate), 4)',
            held='whole.held',
            std_error='round(whole.std_error, 4)',
            loss_ratio='whole.loss_ratio',
            has_negative='checks.has_negative',
            leverage='if(whole.is_projected, checks.leverage, null)',
            largest_factor='if(whole.is_projected, checks.largest_factor, null)'
        ) }},
        checks.pattern_doubt,
        case
            when whole.is_projected and checks.has_empty_origin
                then 'A young origin has no losses yet, so its factors project none.'
            when {{ setting('max_reserve_multiple') }} * round(abs(whole.unpaid), 4) < whole.held
                then 'The reserve is far below the reserves in the incurred losses.'
        end
    ) as reason
from whole
left join {{ ref('pattern_checks') }} as checks
    on whole.valuation_id = checks.valuation_id and whole.basis = checks.measure
