with rows_given as (
    select
        *,
        if(direct_losses_incurred is null, direct_premiums_written, 0) as without_losses
    from {{ ref('state_page') }}
)

select
    insurer_id,
    year,
    state,
    line,
    {{ net_sum('direct_premiums_written') }} as direct_premiums_written,
    {{ net_sum('direct_losses_incurred') }} as direct_losses_incurred,
    coalesce({{ net_sum('without_losses') }}, 0) as premiums_without_losses
from rows_given
group by insurer_id, year, state, line
order by insurer_id, year, state, line
