with grouped as (
    select
        *,
        ntile({{ setting('size_groups') }}) over (order by admitted_assets, insurer_id, year)
            as size_group
    from {{ ref('insurer_years') }}
    where excluded_by is null
)

select
    cast(size_group as integer) as size_group,
    min(admitted_assets) as smallest_assets,
    max(admitted_assets) as largest_assets,
    cast(count(*) as integer) as observations,
    cast(count_if(state_lines = 1) as integer) as single_state_line,
    avg(diversification_ratio) as mean_ratio,
    avg(ratio_std_dev) as mean_ratio_std_dev
from grouped
group by size_group
order by size_group
