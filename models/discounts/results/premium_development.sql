with years as (
    select
        year,
        max(year) over () - year + 1 as place
    from {{ ref('rider_years') }}
    group by year
)

select
    years.year,
    {% for measure in ('claim', 'loss') %}
        cast(coalesce(
            if(
                len(settings.{{ measure }}_development) > 0,
                settings.{{ measure }}_development[years.place],
                loss_run.{{ measure }}_development
            ),
            1
        ) as double) as {{ measure }}_development,
    {% endfor %}
    case
        when len(settings.claim_development || settings.loss_development) > 0 then 'given'
        when loss_run.year is not null then 'loss_run'
        else 'none'
    end as source
from years
cross join {{ ref('settings') }} as settings
left join {{ ref('loss_run_development') }} as loss_run on years.year = loss_run.year
order by years.year
