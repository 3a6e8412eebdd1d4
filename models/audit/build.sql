-- This table marks the file as Lossmart's, so every analysis brings it along.
{{ config(tags=analysis_needs() | list) }}

with settings as (
    select * from {{ ref('settings') }}
),

chosen as (
    select
        seed,
        cast(to_json(settings) as varchar) as settings
    from settings
)

select
    runs.started_at as built_at,
    runs.analyses,
    cast(versions.format_version as integer) as format_version,
    versions.lossmart_version,
    versions.python_version,
    versions.dbt_version,
    versions.duckdb_version,
    versions.numpy_version,
    versions.numba_version,
    chosen.seed,
    chosen.settings,
    runs.fingerprints
from {{ ref('versions') }} as versions
cross join {{ ref('invocation') }} as runs
cross join chosen
