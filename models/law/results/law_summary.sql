select
    variable,
    cast(count(*) as integer) as observations,
    avg(value) as mean,
    stddev_samp(value) as standard_deviation,
    min(value) as minimum,
    quantile_cont(value, 0.25) as p25,
    median(value) as median,
    quantile_cont(value, 0.75) as p75,
    quantile_cont(value, 0.9) as p90,
    max(value) as maximum
from {{ ref('described_values') }}
group by variable
order by variable
