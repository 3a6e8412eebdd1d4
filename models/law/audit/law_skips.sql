with panel as (
    select count(*) as panel_rows from {{ ref('law_panel') }}
),

needs (variable, need) as (
    values
    ('leverage_risk_total', 'positive total_assets'),
    ('asset_risk', 'positive invested_assets, and common_stock, preferred_stock and real_estate'),
    ('asset_risk_with_mortgages', 'what asset_risk needs, and mortgage_loans'),
    ('underwriting_risk', 'net_premiums with no sum that mixes risky and other lines'),
    ('long_tail_share', 'net_premiums with no sum that mixes long-tail and other lines'),
    ('log_age', 'year_founded'),
    ('hhi_state', 'a positive premium in state_page'),
    ('hhi_line', 'net_premiums by line'),
    ('cash_ratio', 'positive invested_assets, and cash_and_short_term'),
    ('is_mutual', 'organization_form'),
    ('is_affiliated', 'group_code')
),

given_columns as (
    select unnest(sources, recursive := true) from {{ files_of('financials') }}
),

skips as (
    select
        'analysis' as subject,
        'input' as scope,
        'financials' as scope_id,
        if(
            exists (select 1 from {{ ref('financials') }}),
            'No row of financials passes the rules of the panel. See audit.exclusions.',
            'The financials input is absent or has no usable row.'
        ) as reason
    from panel
    where panel_rows = 0

    union all

    select
        'law_panel' as subject,
        'input' as scope,
        'net_premiums' as scope_id,
        'The input is absent or has no usable row, so no rule asks for positive premiums.' as reason
    from panel
    where panel_rows > 0 and not exists (select 1 from {{ ref('net_premiums') }})

    union all

    select
        'law_panel' as subject,
        'variable' as scope,
        needs.variable as scope_id,
        if(
            summary.observations is null,
            'No row has it, so it is left out.',
            format(
                '{:,} of {:,} rows lack it, and are left out wherever it is used.',
                panel.panel_rows - summary.observations,
                panel.panel_rows
            )
        ) || format(' It needs {}.', needs.need) as reason
    from needs
    left join {{ ref('law_summary') }} as summary using (variable)
    inner join panel on coalesce(summary.observations, 0) < panel.panel_rows

    union all

    select distinct
        'law_panel' as subject,
        'variable' as scope,
        given_columns.column_name as scope_id,
        'No row of the panel has it, so it is left out.' as reason
    from given_columns
    anti join {{ ref('law_summary') }} as summary on given_columns.column_name = summary.variable
    where starts_with(given_columns.column_name, 'outcome_')

    union all

    select
        'law_panel' as subject,
        'year' as scope,
        cast(year as varchar) as scope_id,
        'The net_premiums input has no amount for it, so the whole year is left out.' as reason
    from {{ ref('company_years') }}
    group by year
    having count(net_premiums_written) = 0 and bool_or(excluded_by = 'net_premiums_missing')

    union all

    select
        'law_panel' as subject,
        'organization_form' as scope,
        organization_form as scope_id,
        format('Its {:,} rows count as stock, since it is not in mutual_forms.', count(*)) as reason
    from {{ ref('panel_rows') }}
    where not is_mutual and organization_form <> 'stock'
    group by organization_form

    union all

    select
        subject,
        scope,
        scope_id,
        reason
    from {{ ref('law_estimate_skips') }}
)

select
    'law' as analysis,
    *
from skips
