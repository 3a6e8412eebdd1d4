with kept as (
    select
        offered.market,
        offered.insurer_id,
        offered.year,
        offered.state,
        offered.line,
        parts.part,
        parts.line_number,
        offered.premium,
        offered.losses,
        offered.rated_premium,
        offered.losses / offered.rated_premium as loss_ratio,
        ln(nullif(offered.losses, 0) / offered.rated_premium) as log_ratio
    from {{ ref('offered_parts') }} as offered
    inner join {{ ref('parts') }} as parts using (market, line, state)
    where offered.excluded_by is null
),

books as (
    select
        market,
        year,
        insurer_id,
        cast(row_number() over (order by market, year, insurer_id) as integer) as book,
        sum(premium) as book_premium
    from kept
    group by market, year, insurer_id
),

usual_ranges as (
    select
        part,
        year,
        avg(log_ratio) as center,
        {{ setting('outlier_deviations') }} * stddev_samp(log_ratio) as reach
    from kept
    group by part, year
    -- Equal loss ratios differ in their last digit, and none of them is an outlier.
    having
        count(log_ratio) >= {{ setting('min_outlier_observations') }}
        and stddev_samp(log_ratio) > 1e-12
)

select
    books.book,
    kept.*,
    kept.premium / books.book_premium as weight,
    coalesce(abs(kept.log_ratio - usual_ranges.center) > usual_ranges.reach, false) as is_outlier
from kept
inner join books using (market, year, insurer_id)
left join usual_ranges using (part, year)
order by books.book, kept.part
