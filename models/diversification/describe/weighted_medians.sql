{% set lines = 'window_id, number_a, number_b' %}

-- Sorting every correlation would take a gigabyte, so find the narrow band with the median first.
with banded as not materialized (
    select
        *,
        cast(floor(50 * correlation) as integer) as band
    from {{ ref('line_correlations') }}
),

middle_bands as (
    select
        {{ lines }},
        band,
        sum(sum(pairs)) over (partition by {{ lines }}) / 2 as half,
        sum(sum(pairs)) over (partition by {{ lines }} order by band) - sum(pairs) as pairs_below
    from banded
    group by {{ lines }}, band
    qualify pairs_below < half and pairs_below + sum(pairs) >= half
),

middle as (
    select
        banded.*,
        middle_bands.half,
        middle_bands.pairs_below
    from banded
    inner join middle_bands using ({{ lines }}, band)
),

from_the_median as (
    select * from middle
    qualify pairs_below + sum(pairs) over (partition by {{ lines }} order by correlation) >= half
)

select
    {{ lines }},
    min(correlation) as weighted_median
from from_the_median
group by {{ lines }}
