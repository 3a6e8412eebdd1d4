select
    books,
    outcome,
    predictor,
    rank_correlation['estimate'] as rank_correlation,
    rank_correlation['ci_low'] as ci_low,
    rank_correlation['ci_high'] as ci_high,
    gain_over_size['estimate'] as gain_over_size,
    gain_over_size['ci_low'] as gain_ci_low,
    gain_over_size['ci_high'] as gain_ci_high,
    partial_correlation['estimate'] as partial_correlation,
    partial_correlation['ci_low'] as partial_ci_low,
    partial_correlation['ci_high'] as partial_ci_high,
    cast(sample['observations'] as integer) as observations,
    cast(sample['insurers'] as integer) as insurers,
    cast(sample['years'] as integer) as years
from {{ ref('risk_scores') }}
where sample['market'] = 'state_page' and sample['reason'] is null
order by books, outcome, predictor
