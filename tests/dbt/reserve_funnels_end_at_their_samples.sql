-- What the rules leave is what the industry's tables are made of.
{% call when_all_are_built() -%}
    with funnels as (
        select
            sample,
            min(rows_remaining) as cells
        from {{ ref('reserve_exclusions') }}
        group by sample
    ),

    samples as (
        select
            'reserves.reserve_revisions' as sample,
            coalesce(sum(insurers), 0) as cells
        from {{ ref('reserve_revisions') }}
        where scope = 'industry'
        union all
        select
            'reserves.reserve_hindsight' as sample,
            coalesce(sum(cells), 0) as cells
        from {{ ref('reserve_hindsight') }}
        where scope = 'industry'
    )

    select samples.sample
    from samples
    left join funnels on samples.sample = funnels.sample
    where samples.cells is distinct from funnels.cells
{% endcall %}
