{# A table macro for users. It names no database, so that the file can be renamed, and it keeps to
   SQL that DuckDB 1.1 knows. #}
{% macro create_what_if() -%}
create or replace macro diversification.what_if(insurer, to_state, to_line, moved_share) as table
with risks as (
    select * from diversification.state_line_risk
    where year = (select max(year) from diversification.state_line_risk)
),

held as (
    select state, line, weight, risk from diversification.risk_contributions
    where insurer_id = insurer and year = (select max(year) from risks)
),

target as (
    select * from risks where state = upper(to_state) and lower(line) = lower(to_line)
),

changes as (
    select state, line, weight * risk as held, (1 - moved_share) * weight * risk as moved from held
    union all
    select state, line, 0, moved_share * risk from target
),

totals as (
    select sum(held) as held_sum, sum(moved) as moved_sum from changes
),

variances as (
    select
        sum(a.held * b.held * matrix.correlation) as held_variance,
        sum(a.moved * b.moved * matrix.correlation) as moved_variance
    from diversification.shrunk_correlations as matrix
    inner join changes as a on matrix.state_a = a.state and matrix.line_a = a.line
    inner join changes as b on matrix.state_b = b.state and matrix.line_b = b.line
),

-- A mistake empties the result with an error, whichever columns the caller selects.
scored as (
    select
        *,
        {{ risk_from('held_variance', 'held_sum') }} as risk_before,
        {{ risk_from('moved_variance', 'moved_sum') }} as risk_after
    from totals, variances
    where case
        when not coalesce(moved_share between 0 and 1, false)
            then error('what_if: the share must lie from 0 to 1, as in 0.05.')
        when held_variance is null or not exists (from held) or not exists (from target)
            then error(concat('what_if: ', if(
                exists (from held),
                concat('state_line_risk lacks "', to_state, '", "', to_line, '"'),
                concat('risk_contributions lacks "', insurer, '"')
            ), ' in the latest year.'))
        else true
    end
)

select
    insurer as insurer_id,
    (select year from target) as year,
    (select state from target) as state,
    (select line from target) as line,
    cast(moved_share as double) as share,
    held_sum / risk_before as ratio_before,
    moved_sum / risk_after as ratio_after,
    risk_before,
    risk_after
from scored
{%- endmacro %}
