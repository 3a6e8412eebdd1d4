with valuations as (
    select * from {{ ref('valuations') }}
    where not is_backtest
),

curves as (
    select * from {{ ref('development_curves') }}
),

years as (
    select
        positions.*,
        unnest(generate_series(1, greatest(
            ceil((curves.from_age - positions.age_months - positions.months_stale) / 12)::integer, 1
        ))) as future_year
    from {{ ref('origin_positions') }} as positions
    semi join valuations using (valuation_id)
    left join curves on positions.pattern_id = curves.pattern_id and curves.is_final
    where positions.measure = 'paid'
),

aged as (
    select
        *,
        age_months + months_stale + 12 * future_year as later_age
    from years
),

placed as (
    select
        aged.*,
        {{ developed_at('aged.later_age', 'aged.origin_months') }} as developed_later,
        {{ emerging_share('aged.developed', 'developed_later') }} as share
    from aged
    left join curves
        on
            aged.pattern_id = curves.pattern_id
            and aged.later_age between curves.from_age + 1 and curves.to_age
)

select
    valuation_id,
    origin_date,
    future_year,
    share,
    lag(share, 1, 0) over (partition by valuation_id, origin_date order by future_year)
        as share_before
from placed
