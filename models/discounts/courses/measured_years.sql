with years as (
    select
        years.*,
        matching.matching_set * 10000 + years.year as matching_cell
    from {{ ref('rider_years') }} as years
    inner join {{ ref('matching_sets') }} as matching using (ratings_id)
    where exists (
        select 1 from {{ ref('riders') }} as riders
        where riders.course_year is not null
    )
),

measured as (
    select
        *,
        'frequency' as measure,
        cast(claim_count as double) as amount
    from years

    union all

    select
        *,
        'loss' as measure,
        -- Leaving out the claims that have no amount, but not the years without any, would flatter.
        coalesce(
            incurred_loss,
            {% for peers in ('partition by course, years_since_course >= 0', '') %}
                claim_count * sum(incurred_loss) over ({{ peers }})
                / nullif(sum(if(incurred_loss is null, 0, claim_count)) over ({{ peers }}), 0),
            {% endfor %}
            0
        ) as amount
    from years
    qualify count(incurred_loss) over () > 0
)

select
    measure,
    policy,
    course,
    years_since_course,
    matching_cell,
    exposure,
    amount
from measured
