with totals as (
    select
        any_value(claims_input) as claims_input,
        {{ steady_sum('miles') }} as miles,
        sum(claims) as claims,
        sum(claims_with_amount) as claims_with_amount,
        count(distinct device) filter (claims > 0) as devices_with_claims,
        {{ net_sum('losses') }} as known_losses
    from {{ ref('rated_exposure') }}
)

select
    *,
    -- A claim with no amount counts at the mean of the others.
    if(known_losses > 0 and claims_with_amount > 0, known_losses / claims_with_amount, null)
        as mean_claim,
    mean_claim * claims / miles as premium_per_mile
from totals
