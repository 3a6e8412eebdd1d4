select
    market,
    insurer_id,
    year,
    risk_before,
    risk_after,
    1 - risk_after / risk_before as predicted_reduction,
    sum(weight * risk) / risk_before as ratio_before,
    sum(best_share * risk) / if(risk_after > 1e-6, risk_after, null) as ratio_after,
    sum(weight * expected_margin) as margin_before,
    sum(best_share * expected_margin) as margin_after,
    max(min_margin) as min_margin,
    sum(abs(best_share - weight)) / 2 as moved_share
from {{ ref('mix_shares') }}
where not is_trial
group by market, insurer_id, year, risk_before, risk_after
