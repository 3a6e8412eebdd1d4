-- Both mixes meet the loss ratios that the insurer then had in each part.
select
    shares.market,
    shares.insurer_id,
    shares.year,
    shares.risk_before,
    shares.risk_after,
    abs(sum(shares.weight * (outcomes.loss_ratio - outcomes.mean_loss_ratio))) as stray_before,
    abs(sum(shares.best_share * (outcomes.loss_ratio - outcomes.mean_loss_ratio))) as stray_after,
    sum((shares.weight - shares.best_share) * outcomes.loss_ratio) as margin_change
from {{ ref('mix_shares') }} as shares
inner join {{ ref('part_outcomes') }} as outcomes using (book, part)
where shares.is_trial
group by shares.market, shares.insurer_id, shares.year, shares.risk_before, shares.risk_after
