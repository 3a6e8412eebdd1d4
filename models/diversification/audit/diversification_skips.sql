with fits as (
    select
        *,
        format('{}, {}, largest {}%', outcome, specification, largest_percent) as regression
    from {{ ref('performance_fits') }}
),

trials as (
    select * from {{ ref('distribution_trials') }}
),

tests as (
    select unnest(tests, recursive := true) from trials
),

skips as (
    select * from {{ ref('risk_skips') }}

    union all

    select * from {{ ref('forecast_skips') }}

    union all

    select
        'parent_line' as subject,
        'statement_line' as scope,
        statement_line as scope_id,
        format(
            'In {:,} rows it is over 1% above the children that replace it, by ${:,.0f} in all.',
            count(*),
            sum(direct_premiums_written - premiums_of_children)
        ) as reason
    from {{ ref('state_page_screened') }}
    where
        excluded_by = 'parent_beside_its_children'
        -- Amounts in thousands differ by their rounding.
        and direct_premiums_written - premiums_of_children
        > greatest(0.01 * abs(direct_premiums_written), 10000)
    group by statement_line

    union all

    select
        'performance_regressions' as subject,
        'input' as scope,
        'financials' as scope_id,
        'The financials input is absent, or has no net income for a rated insurer.' as reason
    where
        exists (select 1 from {{ ref('insurer_diversification') }})
        and not exists (select 1 from fits)

    union all

    select
        'performance_regressions' as subject,
        'regression' as scope,
        regression as scope_id,
        unnest(reasons) as reason
    from fits

    union all

    select
        'distribution_fits' as subject,
        'state_line' as scope,
        concat_ws(
            ', ', coalesce(fitted_state, 'any state'), coalesce(fitted_line, 'any line')
        ) as scope_id,
        format('It has fewer than {} positive loss ratios.', min_risk_observations) as reason
    from {{ ref('settings') }}
    where
        exists (select 1 from {{ ref('loss_ratios') }})
        and not exists (select 1 from {{ ref('fitted_state_line') }})

    union all

    select
        'distribution_fits' as subject,
        'distribution' as scope,
        distribution as scope_id,
        reason
    from trials
    where reason is not null

    union all

    select
        'distribution_fit_tests' as subject,
        'state' as scope,
        state as scope_id,
        format('Its {} positive loss ratios fill too few bins.', observations) as reason
    from tests
    where p_value is null
)

select
    'diversification' as analysis,
    *
from skips
