with compared as (
    select
        'stock_mutual' as comparison,
        variable,
        'all' as period,
        is_mutual as is_second,
        value
    from {{ ref('described_values') }}
    where variable <> 'is_mutual'

    union all

    select
        'stock_mutual' as comparison,
        variable,
        cast(year as varchar) as period,
        is_mutual as is_second,
        value
    from {{ ref('described_values') }}
    where variable = 'long_tail_share'

    union all

    select
        'control_treated' as comparison,
        variable,
        'all' as period,
        is_treated as is_second,
        value
    from {{ ref('described_values') }}
    where not starts_with(variable, 'law')
),

moments as (
    select
        comparison,
        variable,
        {% for side, test in (('first', 'not is_second'), ('second', 'is_second')) %}
            count(*) filter ({{ test }}) as {{ side }}_observations,
            avg(value) filter ({{ test }}) as {{ side }}_mean,
            var_samp(value) filter ({{ test }}) as {{ side }}_variance,
        {% endfor %}
        period
    from compared
    group by comparison, variable, period
),

variances as (
    select
        *,
        first_variance / first_observations as of_first,
        second_variance / second_observations as of_second,
        -- Rounding leaves dust of a constant's variance, and its t statistic would be noise.
        case
            when of_first + of_second > 1e-24 * (pow(first_mean, 2) + pow(second_mean, 2))
                then first_mean - second_mean
        end as difference,
        first_observations + second_observations - 2 as degrees_pooled,
        (first_variance * (first_observations - 1) + second_variance * (second_observations - 1))
        / degrees_pooled as pooled_variance
    from moments
)

select
    *,
    period <> 'all' as is_one_tailed,
    difference / sqrt(of_first + of_second) as t_statistic,
    pow(of_first + of_second, 2)
    / (pow(of_first, 2) / (first_observations - 1) + pow(of_second, 2) / (second_observations - 1))
        as degrees,
    difference / sqrt(pooled_variance * (1 / first_observations + 1 / second_observations))
        as t_statistic_pooled
from variances
