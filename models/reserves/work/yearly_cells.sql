with books as (
    select * from {{ ref('bias_books') }}
    where lack is null
),

testable as (
    select triangles.* from {{ ref('triangles') }} as triangles
    semi join books using (insurer_id, line)
),

-- A fiscal year is named for the calendar year in which it starts.
others as (
    select
        insurer_id,
        insurer_name,
        line,
        year(origin_date)::integer as accident_year,
        (year(origin_date) + age_months // 12 - 1)::integer as report_year,
        incurred_loss,
        paid_loss,
        earned_premium
    from testable
    where age_months % 12 = 0
),

cells as (
    select * from {{ ref('schedule_p') }}
    union all by name
    select * from others
)

-- Two inputs may name one insurer in two ways, and it must stay one scope.
select * replace (max(insurer_name) over (partition by insurer_id) as insurer_name)
from cells
order by insurer_id, line, accident_year, report_year
