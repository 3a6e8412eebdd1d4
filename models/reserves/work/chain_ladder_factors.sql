with cells as (
    select * from {{ ref('reserve_cells') }}
),

-- One step from each lag to the next, as far as the triangle reaches at that date.
valuations as (
    select
        insurer_id,
        line,
        report_year,
        max(max(development_lag) filter (paid_loss is not null))
            over (partition by insurer_id, line order by report_year)
            as last_lag
    from cells
    group by insurer_id, line, report_year
),

steps as (
    select
        insurer_id,
        line,
        report_year,
        unnest(range(last_lag)) as from_lag
    from valuations
),

links as (
    select
        steps.*,
        cells.prior_paid_loss as paid_before,
        cells.paid_loss as paid_after
    from steps
    inner join cells
        on
            steps.insurer_id = cells.insurer_id
            and steps.line = cells.line
            and steps.from_lag = cells.development_lag - 1
            and steps.report_year >= cells.report_year
    where cells.prior_paid_loss is not null and cells.paid_loss is not null
),

-- Zero is a value: a link from nothing paid still counts in the sums.
totals as (
    select
        insurer_id,
        line,
        report_year,
        from_lag,
        {{ without_dust('sum(paid_before)', 'sum(abs(paid_before))') }} as volume,
        {{ without_dust('sum(paid_after)', 'sum(abs(paid_after))') }} as volume_after,
        bool_and(paid_after = paid_before) as is_still,
        bool_or(least(paid_before, paid_after) < 0) as has_negative
    from links
    group by insurer_id, line, report_year, from_lag
),

-- A factor that is not positive would flip or erase every later year's payments.
factors as (
    select
        *,
        case
            when volume > 0 and volume_after > 0 then volume_after / volume
            when is_still then 1
        end as factor
    from totals
),

-- Mack's variance is proportional to the amount paid, so only a positive one informs it.
variances as (
    select
        insurer_id,
        line,
        report_year,
        from_lag,
        sum(power(links.paid_after - factors.factor * links.paid_before, 2) / links.paid_before)
        / nullif(count(*) - 1, 0) as variance
    from links
    inner join factors using (insurer_id, line, report_year, from_lag)
    where links.paid_before > 0
    group by insurer_id, line, report_year, from_lag
)

select
    steps.*,
    factors.volume,
    factors.factor,
    factors.has_negative,
    variances.variance
from steps
left join factors using (insurer_id, line, report_year, from_lag)
left join variances using (insurer_id, line, report_year, from_lag)
