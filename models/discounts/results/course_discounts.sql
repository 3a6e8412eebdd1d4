with classes as (
    select
        course,
        years_since_course,
        count(*) as rider_years
    from {{ ref('discount_years') }}
    where is_priced
    group by course, years_since_course
),

-- The claims model gives each rider a risk factor, so its effects are the course's alone.
measured as (
    select
        classes.*,
        1 - exp(effects.coefficient) as saving,
        (exp(effects.coefficient) * effects.std_error) ** 2 as noise
    from classes
    left join {{ ref('inar_coefficients') }} as effects
        on effects.parameter = {{ course_term('classes.course', 'classes.years_since_course') }}
),

pooled as (
    select
        {{ steady_sum('saving / noise') }} / {{ steady_sum('1 / noise') }} as mean_saving,
        {{ steady_sum('1 / noise') }}
        - {{ steady_sum('noise ** -2') }} / {{ steady_sum('1 / noise') }} as weight,
        count(saving) as estimates
    from measured
),

-- How far the true savings differ, by DerSimonian and Laird's estimate.
spread as (
    select
        pooled.mean_saving,
        if(pooled.estimates > 1, greatest((
            {{ steady_sum('(measured.saving - pooled.mean_saving) ** 2 / measured.noise') }}
            - pooled.estimates + 1
        ) / pooled.weight, 0), 0) as variance
    from measured
    cross join pooled
    group by pooled.mean_saving, pooled.estimates, pooled.weight
),

shrunk as (
    select
        measured.*,
        coalesce(spread.variance / (spread.variance + measured.noise), 0) as credibility,
        greatest(
            spread.mean_saving + credibility * coalesce(measured.saving - spread.mean_saving, 0), 0
        ) as credited_saving
    from measured
    cross join spread
),

shares as (
    select
        *,
        coalesce(
            credited_saving * sum(rider_years) over ()
            / nullif(sum(credited_saving * rider_years) over (), 0),
            1
        ) - 1 as excess
    from shrunk
)

-- Narrowing all the differences keeps the mean, which clipping the largest would not.
select
    shares.course,
    shares.years_since_course,
    round(scenario.overall_discount + shares.excess * least(
        scenario.overall_discount,
        ({{ setting('max_overall_discount') }} - scenario.overall_discount)
        / nullif(greatest(max(shares.excess) over (), 0), 0)
    ), 12) as discount,
    shares.saving,
    shares.credibility,
    cast(shares.rider_years as integer) as rider_years,
    scenario.overall_discount,
    scenario.scenario
from shares
cross join {{ ref('rider_scenario') }} as scenario
order by shares.course, shares.years_since_course
