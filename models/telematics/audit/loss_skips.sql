with accidents as (
    select
        count(*) filter (excluded_by is null and loss_amount > 0) as with_amount,
        count(*) filter (excluded_by is null and loss_amount is null) as without_amount,
        count(*) filter (excluded_by is null and loss_amount <= 0) as costless,
        count(*) filter (excluded_by <> 'date_only') as unmatched,
        count(*) filter (excluded_by = 'date_only') as date_only,
        sum(if(excluded_by <> 'date_only', loss_amount, 0)) filter (loss_amount > 0)
        / sum(loss_amount) filter (loss_amount > 0) as unmatched_share,
        (
            select count(*) from {{ ref('loss_legs') }} as legs
            where legs.loss <> 0
        ) as losses
    from {{ ref('matched_accidents') }}
),

notes as (
    select
        unnest([
            case
                when losses = 0 and exists (select 1 from {{ ref('trip_spans') }})
                    then 'It needs an accident that falls in a trip and has a loss_amount above 0.'
            end,
            {% for condition, text, value in (
                ('without_amount > 0', 'Accidents with no amount inform frequency alone: {:,}.',
                'without_amount'),
                ('costless > 0', 'Accidents that cost 0 or less count as no loss: {:,}.',
                'costless'),
                ('with_amount + without_amount > losses',
                'Accidents that follow another within seconds add any amount to its loss: {:,}.',
                'with_amount + without_amount - losses'),
                ('date_only > 0',
                'Accidents with only a date are in balanced_expected_loss, but in no rate: {:,}.',
                'date_only'),
                ('unmatched > 0',
                'The premiums omit accidents in no trip: {:,}, with {:.1f}% of the dollars.',
                'unmatched, 100 * unmatched_share')
            ) %}
                case
                    when losses > 0 and {{ condition }} then format('{{ text }}', {{ value }})
                end{{ ',' if not loop.last }}
            {% endfor %}
        ]) as reason
    from accidents
)

select
    'loss_hmm' as subject,
    'input' as scope,
    'accidents' as scope_id,
    reason
from notes
where reason is not null

union all

select
    'loss_hmm' as subject,
    'classes' as scope,
    cast(classes as varchar) as scope_id,
    'EM stopped at hmm_max_iterations before it converged.' as reason
from {{ ref('loss_hmm_selection') }}
where not is_converged

union all

select
    'device_premiums' as subject,
    'input' as scope,
    'accidents' as scope_id,
    format(
        'The premiums come to {:.0f}% of the losses. Use balanced_expected_loss.',
        100 * sum(expected_loss) / sum(actual_loss)
    ) as reason
from {{ ref('device_losses') }}
having abs(sum(expected_loss) / sum(actual_loss) - 1) > 0.05

union all

select
    'premium_scores' as subject,
    'rating' as scope,
    rating as scope_id,
    'No scored device with a loss shares its fold with another, so there is no Gini.' as reason
from {{ ref('premium_scores') }}
where gini is null

union all

select
    'premium_scores' as subject,
    'fold' as scope,
    cast(fold as varchar) as scope_id,
    'No other fold has a loss with an amount, so its devices are not scored.' as reason
from {{ ref('device_losses') }}
where out_of_fold_expected_loss is null
group by fold
