with accidents as (
    select
        count(*) filter (excluded_by is null and loss_amount > 0) as with_amount,
        count(*) filter (excluded_by is null and loss_amount is null) as without_amount,
        count(*) filter (excluded_by is null and loss_amount <= 0) as costless,
        sum(loss_amount) filter (excluded_by is not null and loss_amount > 0)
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
                ('without_amount > 0', '{:,} accidents have no amount, and inform frequency alone.',
                'without_amount'),
                ('costless > 0', '{:,} accidents cost 0 or less, and count as no loss.',
                'costless'),
                ('with_amount + without_amount > losses',
                '{:,} accidents follow another within seconds, and count as one loss with it.',
                'with_amount + without_amount - losses'),
                ('unmatched_share > 0',
                '{:.1f}% of the dollars are of accidents in no trip, which the premiums omit.',
                '100 * unmatched_share')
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
    'premium_scores' as subject,
    'fold' as scope,
    cast(fold as varchar) as scope_id,
    'No other fold has a loss with an amount, so its devices are not scored.' as reason
from {{ ref('device_losses') }}
where out_of_fold_expected_loss is null
group by fold
