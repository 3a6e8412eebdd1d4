with valuations as (
    select * from {{ ref('valuations') }}
    where not is_backtest
),

totals as (
    select * from {{ ref('total_estimates') }}
    where not is_backtest
),

premiums as (
    select
        valuation_id,
        count(earned_premium) = count(*) and max(earned_premium) > 0 as has_premium
    from {{ ref('estimated_origins') }}
    group by all
),

missing_factors as (
    select
        valuation_id,
        measure as basis,
        max(from_age) as age
    from {{ ref('pattern_steps') }}
    where factor is null
    group by all
),

unestimated as (
    select distinct
        valuation_id,
        tried.basis,
        tried.method,
        tried.family <> 'chain_ladder' and not premiums.has_premium as lacks_premium
    from {{ ref('standard_origins') }} as tried
    inner join premiums using (valuation_id)
    anti join totals using (valuation_id, method)
),

causes as (
    select
        valuation_id,
        'valuation_date' as subject,
        format(
            'estimated at {}, its last valuation before {}',
            valuation_date, {{ setting('valuation_date') }}
        ) as cause
    from valuations
    where valuation_date < cast({{ setting('valuation_date') }} as date)
    union
    select
        valuation_id,
        if(unestimated.lacks_premium, 'premium_methods', unestimated.method) as subject,
        case
            when unestimated.lacks_premium
                then 'no estimate from loss ratios, as an origin lacks a premium'
            when missing_factors.age is not null
                then format(
                    'no estimate, as no link gives a positive factor from {} months. Select one',
                    missing_factors.age
                )
            else 'no estimate, as an origin has no amount, or the triangle has only one age'
        end as cause
    from unestimated
    left join missing_factors using (valuation_id, basis)
    union
    select
        valuation_id,
        method as subject,
        if(
            totals.std_error is null,
            'no range, as amounts are negative or too few links give a variance',
            'no range, as a lognormal needs a positive reserve'
        ) as cause
    from totals
    anti join {{ ref('method_percentiles') }} using (valuation_id, method)
    where method like '%chain_ladder'
    union
    select
        valuation_id,
        'paid_bootstrap' as subject,
        'no bootstrap, as the triangle has too few payments that are not zero' as cause
    from totals
    anti join {{ ref('bootstrap_summaries') }} using (valuation_id)
    where totals.method = 'paid_chain_ladder'
    union
    select
        totals.valuation_id,
        'expected_payments' as subject,
        'no payments by year for some methods, as paid losses give no pattern' as cause
    from totals
    anti join {{ ref('expected_payments') }} using (insurer_id, line, method)
    union
    select
        valuation_id,
        'recommended' as subject,
        'no estimate, as neither paid nor incurred losses are known for every origin' as cause
    from valuations
    anti join {{ ref('recommended_fits') }} using (valuation_id)
),

aged_out as (
    select
        line,
        count(distinct row(valuation_id, origin_date)) as origins
    from {{ ref('valued_cells') }}
    where not is_backtest and not is_estimated
    group by all
)

select
    causes.subject,
    'insurer' as scope,
    valuations.insurer_id as scope_id,
    format('{}: {}.', valuations.line, causes.cause) as reason
from causes
inner join valuations using (valuation_id)
union all
select
    'reserve_estimates' as subject,
    'insurer' as scope,
    insurer_id as scope_id,
    format(
        '{}: no estimate, as it has no losses valued in the year up to {}.',
        line, coalesce({{ setting('valuation_date') }}, 'any date')
    ) as reason
from {{ ref('triangles') }}
anti join valuations using (insurer_id, line)
group by insurer_id, line
union all
select
    'reserve_estimates' as subject,
    'line' as scope,
    line as scope_id,
    format(
        'Origin periods that are past their triangle''s last age are in no estimate: {:,}.', origins
    ) as reason
from aged_out
