with unmatched as (
    select
        count(*) as claims,
        sum(cast(coalesce(incurred_loss, paid_loss) as decimal(38, 2))) as losses
    from {{ ref('unmatched_claims') }}
),

years as (
    select
        count(*) > count(claim_count) as lacks_claims,
        min(year) as first_year,
        min(year) filter (claim_count > 0) as first_claim_year
    from {{ ref('earned_years') }}
),

replaced as (
    select count(distinct policy_id) as policies from {{ ref('policy_spells') }}
    where replaces_another
),

reasons as (
    select
        'policy_years' as subject,
        'The input policy_years stands over policies, which only gives the triangles their premium.'
            as reason
    where
        exists (select 1 from {{ files_of('policies') }})
        and exists (select 1 from {{ files_of('policy_years') }})

    union all

    select
        'analysis' as subject,
        'The policies'' claims are unknown. Add a loss run as the input claims, with their '
        || 'policy_id.' as reason
    from years
    where lacks_claims

    union all

    select
        'policy_years' as subject,
        format('Claims that no policy covers are in core.unmatched_claims: {:,}', claims)
        || coalesce(format(', with losses of {:,.2f}.', cast(losses as double)), '.') as reason
    from unmatched
    where claims > 0

    union all

    select
        'policy_years' as subject,
        format(
            'The policies start in {}, and their claims only in {}. If the loss run starts later '
            || 'than they do, the first years are not free of claims, and should be left out.',
            first_year, first_claim_year
        ) as reason
    from years
    where first_claim_year > first_year + 1

    union all

    select
        'policy_years' as subject,
        format(
            'Policies with terms that overlap: {:,}. The later term replaces the earlier, which '
            || 'earns no exposure or premium on those days.',
            policies
        ) as reason
    from replaced
    where policies > 0
)

select
    subject,
    'input' as scope,
    'policies' as scope_id,
    reason
from reasons
