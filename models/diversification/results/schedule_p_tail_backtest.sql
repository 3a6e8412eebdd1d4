select
    size,
    1 / {{ setting('tail_risk_return_period') }} as expected_rate,
    exceedance_rate['estimate'] as exceedance_rate,
    exceedance_rate['ci_low'] as ci_low,
    exceedance_rate['ci_high'] as ci_high,
    cast(exceedances as integer) as exceedances,
    cast(sample['observations'] as integer) as observations,
    cast(sample['insurers'] as integer) as insurers,
    cast(sample['years'] as integer) as years
from {{ ref('tail_scores') }}
where sample['market'] = 'schedule_p' and sample['reason'] is null
order by size
