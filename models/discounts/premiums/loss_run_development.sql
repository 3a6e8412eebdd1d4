-- The chain ladder on the policies' own loss run, by accident year. It is valued at anniversaries
-- of the last valuation, so that a year which is cut short is compared with years at the same age.
with last_valuation as (
    select max(month) as last_month from {{ ref('claim_valuations') }}
    where exists (select 1 from {{ ref('earned_years') }})
),

changes as (
    select * from {{ ref('claim_changes') }}
    union all by name
    select * from {{ ref('claim_counts') }}
),

anniversaries as (
    select
        last_month,
        unnest(generate_series(last_month, (select min(changes.month) from changes), -12)) as month
    from last_valuation
),

-- Between snapshots nothing is known.
valuations as (
    select anniversaries.* from anniversaries
    cross join {{ ref('claim_basis') }} as basis
    where
        not basis.is_cumulative
        or anniversaries.month in (select valued.month from {{ ref('claim_valuations') }} as valued)
),

steps as (
    select
        earlier.month // 12 - changes.accident_month // 12 as age,
        changes.accident_month % 12 <= earlier.month % 12 as is_in_part_year,
        changes.reports,
        changes.incurred,
        changes.month <= earlier.month as was_known
    from valuations as earlier
    inner join valuations as later on earlier.month + 12 = later.month
    -- Accidents after the earlier valuation are more exposure, and no development.
    inner join changes on earlier.month >= changes.accident_month and later.month >= changes.month
),

-- A year that is cut short has only the earlier months, which are the more mature at every age.
links as (
    select
        steps.age,
        years.is_latest,
        sum(steps.reports) / nullif(sum(steps.reports) filter (steps.was_known), 0) as claim_link,
        cast(
            sum(steps.incurred) / nullif(sum(steps.incurred) filter (steps.was_known), 0) as double
        ) as loss_link
    from steps
    cross join unnest([false, true]) as years (is_latest)
    where steps.is_in_part_year or not years.is_latest
    group by steps.age, years.is_latest
)

select
    last_valuation.last_month // 12 - links.age as year,
    product(links.claim_link) over older as claim_development,
    product(if(links.loss_link > 0, links.loss_link, null)) over older as loss_development
from links
cross join last_valuation
window older as (partition by links.is_latest order by links.age desc)
qualify links.is_latest = (links.age = 0)
