with centers as (
    select
        clustering,
        class,
        -- The behaviours' own order is not that of their names.
        list(
            share
            order by try_cast(split_part(feature, '_', 2) as integer) asc nulls last, feature desc
        ) as center
    from {{ ref('class_centers') }}
    group by clustering, class
)

select
    clustering,
    list(center order by class) as centers
from centers
group by clustering
