with skips as (
    select * from {{ ref('trip_skips') }}
    union all
    select * from {{ ref('pricing_skips') }}
    union all
    select * from {{ ref('loss_skips') }}
    union all
    select * from {{ ref('price_skips') }}
)

select
    'telematics' as analysis,
    *
from skips
