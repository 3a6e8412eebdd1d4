select
    {{ setting('max_mix_change') }} as max_change,
    predicted_reduction,
    realized_reduction['estimate'] as realized_reduction,
    realized_reduction['ci_low'] as ci_low,
    realized_reduction['ci_high'] as ci_high,
    surviving_share['estimate'] as surviving_share,
    surviving_share['ci_low'] as surviving_ci_low,
    surviving_share['ci_high'] as surviving_ci_high,
    margin_change['estimate'] as margin_change,
    margin_change['ci_low'] as margin_ci_low,
    margin_change['ci_high'] as margin_ci_high,
    cast(sample['observations'] as integer) as observations,
    cast(sample['insurers'] as integer) as insurers,
    cast(sample['years'] as integer) as years
from {{ ref('mix_scores') }}
where sample['market'] = 'schedule_p' and sample['reason'] is null
