{{ config(materialized='view') }}

select
    years.policy,
    years.year,
    years.claim_count,
    years.exposure * years.given_frequency as exposure,
    cells.cell
from {{ ref('inar_rows') }} as years
inner join {{ ref('inar_cells') }} as cells
    on
        coalesce(years.ratings_id, 0) = coalesce(cells.ratings_id, 0)
        and coalesce(years.course_term, '') = coalesce(cells.course_term, '')
where years.excluded_by is null
