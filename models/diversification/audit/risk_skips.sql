with markets as (
    select
        given.market,
        count(windows.year) as years,
        coalesce(bool_or(windows.is_covered), false) as has_a_window
    from unnest(['state_page', 'schedule_p']) as given (market)
    left join {{ ref('risk_windows') }} as windows using (market)
    group by given.market
),

skips as (
    select
        market,
        'analysis' as subject,
        'input' as scope,
        market as scope_id,
        case
            when years = 0 then format('The {} input is absent or has no usable row.', market)
            else format(
                'A ratio needs {} years in a row of {}, and it has {}.',
                {{ setting('risk_window_years') }} + 1,
                market,
                if(years > {{ setting('risk_window_years') }}, 'gaps', format('{} in all', years))
            )
        end as reason
    from markets
    where not has_a_window

    union all

    select
        windows.market,
        'ratio' as subject,
        'year' as scope,
        cast(windows.year as varchar) as scope_id,
        format(
            'Its risks need {} to {}, and {} has few or no usable rows for {}.',
            windows.earlier_years[1],
            windows.earlier_years[-1],
            windows.market,
            array_to_string(windows.missing_years, ', ')
        ) as reason
    from {{ ref('risk_windows') }} as windows
    inner join markets using (market)
    where markets.has_a_window and not windows.is_covered

    union all

    select distinct
        market,
        'risk' as subject,
        'line' as scope,
        line as scope_id,
        format('The window before {} holds fewer than two of its loss ratios.', year) as reason
    from {{ ref('part_risks') }}
    where risk is null

    union all

    select
        market,
        'ratio' as subject,
        'insurer' as scope,
        insurer_id as scope_id,
        format('{}: {}', year, reason) as reason
    from {{ ref('books') }}
    where reason is not null
)

select
    if(market = 'schedule_p' and scope <> 'input', 'schedule_p_' || subject, subject) as subject,
    scope,
    scope_id,
    reason
from skips
