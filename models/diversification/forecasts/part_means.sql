-- The rows without a part are those of the whole line.
with means as (
    select
        window_id,
        line_number,
        part,
        -- A risk is a deviation around this mean.
        avg(loss_ratio) filter (where not is_outlier) as mean_loss_ratio,
        -- A margin must pay for the outliers too.
        sum(losses) / sum(rated_premium) as expected_loss_ratio
    from {{ ref('window_holdings') }}
    group by window_id, line_number, rollup (part)
)

select
    risks.*,
    if(risks.is_fallback, whole.mean_loss_ratio, own.mean_loss_ratio) as mean_loss_ratio,
    if(risks.is_fallback, whole.expected_loss_ratio, own.expected_loss_ratio) as expected_loss_ratio
from {{ ref('part_risks') }} as risks
left join means as own on risks.window_id = own.window_id and risks.part = own.part
inner join means as whole
    on
        risks.window_id = whole.window_id and risks.line_number = whole.line_number
        and whole.part is null
where risks.risk is not null
