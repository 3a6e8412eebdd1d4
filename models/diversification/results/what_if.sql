-- The macro is stored, so it keeps to SQL that DuckDB 1.1 can load, which has no stored `if`.
-- noqa: disable=references.qualification
-- Arguments are pasted in as text. Here no table's column can capture a name of the caller's.
with given as (
    select
        insurer as given_insurer,
        to_state as given_state,
        to_line as given_line,
        cast(moved_share as double) as given_share,
        (select max(year) from {{ stored_ref('state_line_risk') }}) as latest_year
),

held as (
    select
        state,
        line,
        weight * risk as exposure
    from {{ stored_ref('risk_contributions') }}, given
    where insurer_id = given_insurer and year = latest_year
),

target as (
    select
        state,
        line,
        risk
    from {{ stored_ref('state_line_risk') }}, given
    where state = upper(given_state) and lower(line) = lower(given_line) and year = latest_year
),

changes as (
    select
        state,
        line,
        exposure as held,
        (1 - given_share) * exposure as moved
    from held, given
    union all
    select
        state,
        line,
        0,
        given_share * risk
    from target, given
),

sums as (
    select
        sum(held) as held_sum,
        sum(moved) as moved_sum
    from changes
),

variances as (
    select
        sum(a.held * b.held * matrix.correlation) as held_variance,
        sum(a.moved * b.moved * matrix.correlation) as moved_variance
    from {{ stored_ref('shrunk_correlations') }} as matrix
    inner join changes as a on matrix.state_a = a.state and matrix.line_a = a.line
    inner join changes as b on matrix.state_b = b.state and matrix.line_b = b.line
)

select
    given_insurer as insurer_id,
    latest_year as year,
    state,
    line,
    given_share as share,
    held_sum / {{ risk_from('held_variance', 'held_sum') }} as ratio_before,
    moved_sum / {{ risk_from('moved_variance', 'moved_sum') }} as ratio_after,
    {{ risk_from('held_variance', 'held_sum') }} as risk_before,
    {{ risk_from('moved_variance', 'moved_sum') }} as risk_after
from given
cross join sums
cross join variances
left join target on true
-- In a filter, a mistake is reported whichever columns the caller selects.
where case
    when not coalesce(given_share between 0 and 1, false)
        then error('what_if: the share must lie from 0 to 1, as in 0.05.')
    when not exists (from held)
        then error(concat(
            'what_if: risk_contributions has no insurer "', given_insurer, '" in its last year.'
        ))
    when state is null
        then error(concat(
            'what_if: state_line_risk has no state "', given_state, '" with the line "',
            given_line, '" in its last year.'
        ))
    else true
end
