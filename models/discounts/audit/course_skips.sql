with courses as (
    select
        course,
        count(*) as riders
    from {{ ref('riders') }}
    where course <> 'untrained'
    group by course
),

wanted as (
    select distinct
        course,
        measure,
        unnest(if(course = 'basic', ['matched'], ['pooled', 'rider_mean'])) as method
    from {{ ref('measured_years') }}
    where course in ('basic', 'advanced')
),

results as (
    select * from wanted  -- noqa: RF02
    left join {{ ref('course_effectiveness') }} using (course, measure, method)
),

losses as (
    select
        count(incurred_loss) as given,
        count(*) filter (incurred_loss is null and claim_count > 0) as lacking
    from {{ ref('policy_years') }}
)

select
    'input' as scope,
    'policy_years' as scope_id,
    'No policy has a course.' as reason
where exists (select 1 from {{ ref('riders') }}) and not exists (select 1 from courses)

union all

select
    'course' as scope,
    course as scope_id,
    format(
        '{:,} policies lack course or course_year, and count as neither trained nor untrained.',
        riders
    ) as reason
from courses
where course = 'unknown'

union all

select
    'measure' as scope,
    'loss' as scope_id,
    if(
        given = 0,
        'No row has an incurred_loss.',
        format('{:,} rows with a claim have no incurred_loss, and take the mean.', lacking)
    ) as reason
from losses
where (given = 0 or lacking > 0) and exists (select 1 from wanted)

union all

select
    'estimate' as scope,
    concat_ws(', ', course, measure, method) as scope_id,
    case
        when estimate is not null then 'Too few riders have a claim for an interval.'
        when method = 'rider_mean' then 'No rider has a claim before it and a year after it.'
        when method = 'pooled'
            then 'It needs riders with years on both sides, and earlier and untrained claims.'
        else 'It needs years just after the course, and claims of matched untrained riders.'
    end as reason
from results
where ci_low is null and ci_high is null

union all

select
    'estimate' as scope,
    concat_ws(', ', course, measure, method) as scope_id,
    format(
        'Only {:.0f}% of the exposure is matched. Give fewer ratings, or fewer matching_bands.',
        100 * matched_share
    ) as reason
from results
where matched_share < {{ setting('min_matched_share') }}
