with devices as (
    select
        *,
        miles * (sum(actual_loss) over () - sum(actual_loss) over (partition by fold))
        / nullif(sum(miles) over () - sum(miles) over (partition by fold), 0) as flat_premium
    from {{ ref('device_losses') }}
),

premiums as (
    select
        device_id,
        fold,
        miles,
        actual_loss,
        unnest(['loss_hmm', 'flat_per_mile']) as rating,
        unnest([out_of_fold_expected_loss, flat_premium]) as premium
    from devices
    where out_of_fold_expected_loss is not null
),

-- Each fold has its own fit, whose level errs against its own losses. So ranks stay within folds.
orders as (
    select
        *,
        unnest(['device', 'mile']) as basis,
        unnest([1, miles]) as weight,
        unnest([round(ln(premium + 1e-300), 9), round(ln(premium / miles + 1e-300), 9)]) as score
    from premiums
),

compared as (
    select
        *,
        actual_loss * (sum(weight) over up_to - sum(weight) over from_on) as won_by_losses,
        weight * (sum(actual_loss) over from_on - sum(actual_loss) over up_to) as won_over_weight,
        actual_loss * (sum(weight) over in_fold - weight) as pairs_of_losses,
        weight * (sum(actual_loss) over in_fold - actual_loss) as pairs_of_weight
    from orders
    window
        in_fold as (partition by rating, basis, fold),
        up_to as (partition by rating, basis, fold order by score),
        from_on as (
            partition by rating, basis, fold
            order by score range between current row and unbounded following
        )
),

ginis as (
    select
        *,
        nullif(sum(pairs_of_losses) over whole, 0) as pairs,
        sum(won_by_losses) over whole / pairs as gini,
        (won_by_losses + won_over_weight - gini * (pairs_of_losses + pairs_of_weight)) / pairs
            as influence
    from compared
    window whole as (partition by rating, basis)
)

select
    rating,
    cast(count(*) filter (basis = 'mile') as integer) as devices,
    sum(premium) filter (basis = 'mile') as expected_loss,
    sum(actual_loss) filter (basis = 'mile') as actual_loss,
    sum(premium) / nullif(sum(actual_loss), 0) as balance,
    round(max(gini) filter (basis = 'device'), 12) as gini,
    round(sqrt(sum(influence ** 2) filter (basis = 'device')), 12) as gini_std_error,
    round(max(gini) filter (basis = 'mile'), 12) as gini_per_mile,
    round(sqrt(sum(influence ** 2) filter (basis = 'mile')), 12) as gini_per_mile_std_error
from ginis
group by rating
order by rating
