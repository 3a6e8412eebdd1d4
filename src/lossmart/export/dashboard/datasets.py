"""The dashboard's queries. Superset runs them at every load, so they hold no figure of a build.

Superset parses and rewrites them, so they keep to plain SQL, without DuckDB's shorthands.
"""

from dataclasses import dataclass

from lossmart.catalog.analyses import ANALYSES
from lossmart.catalog.law_names import VARIANTS
from lossmart.warehouse.database import literal


@dataclass(frozen=True)
class Dataset:
    """A query, which Superset calls a virtual dataset."""

    name: str
    description: str
    sql: str


def _origin(analysis: str, table: str) -> str:
    """Return SQL for whose data a table rests on. Any synthetic input marks the whole of it."""
    inputs = ", ".join(map(literal, ANALYSES[analysis].inputs_of_table(table)))
    # A later `--only` build can take a kept analysis's inputs out of the audit.
    return f"""(
        select case
            when bool_or(origin = 'synthetic' and input in ({inputs})) then 'SYNTHETIC'
            when bool_or(origin = 'user' and input in ({inputs})) then 'User-supplied'
            when bool_or(origin = 'public' and input in ({inputs})) then 'Real public'
            when bool_or(origin = 'synthetic') then 'SYNTHETIC'
            else 'Unrecorded'
        end
        from audit.inputs
    ) as data_origin"""


_INSURERS = """(
        select insurer_id, max(insurer_name) as insurer_name from core.triangles group by insurer_id
    ) as insurers"""
# Two insurers may share a name, and a filter must not merge them.
_INSURER = "coalesce(insurer_name || ' (' || insurer_id || ')', insurer_id) as insurer"

# The rule of the macro `is_total`, by which `reserve_totals` leaves out a total of other lines.
_IS_TOTAL = """regexp_replace(lower(line), '[^a-z0-9]', '', 'g')
            in ('total', 'totals', 'grandtotal', 'summary', 'alllines', 'totalalllines')"""

RESERVES = Dataset(
    "reserves",
    "One row an insurer and line. Add up only the rows with is_summed, and never a percentile.",
    f"""
    select
        {_origin("reserves", "recommended_reserves")},
        {_INSURER},
        line,
        cast(valuation_date as varchar) as valued_at,
        estimates.unpaid,
        unpaid_p5,
        unpaid_p95,
        booked_reserve,
        margin,
        booked_percentile,
        ultimate,
        case when estimates.is_reliable then 'Yes' else 'No' end as reliable,
        concat_ws(' ', estimates.reason, caveats) as doubts,
        not {_IS_TOTAL}
            or count(*) over (partition by insurer_id, valuation_date) = 1 as is_summed
    from reserves.recommended_reserves as estimates
    left join reserves.reserve_adequacy using (insurer_id, line, valuation_date)
    left join {_INSURERS} using (insurer_id)
    where ultimate is not null
    """,
)

RESERVE_TOTALS = Dataset(
    "reserve_totals",
    "One row an insurer, for all its lines. Its range allows for their dependence.",
    f"""
    select
        {_origin("reserves", "reserve_totals")},
        {_INSURER},
        lines,
        cast(valuation_date as varchar) as valued_at,
        unpaid,
        unpaid_p5,
        unpaid_p95,
        booked_reserve,
        booked_reserve - unpaid as margin,
        booked_percentile,
        ultimate,
        case when is_reliable then 'Yes' else 'No' end as reliable,
        coalesce(reason, '') as doubts
    from reserves.reserve_totals
    left join {_INSURERS} using (insurer_id)
    where ultimate is not null
    """,
)

DEVICE_PRICES = Dataset(
    "device_prices",
    "One row a device. A relativity is its expected claims a mile, over the fleet's.",
    f"""
    select
        {_origin("telematics", "device_prices")},
        device_id, relativity, ci_low, ci_high, credibility, premium_per_mile, miles, claims,
        coalesce(raised_by, '') as raised_by,
        round(relativity, 1) as relativity_band
    from telematics.device_prices
    """,
)

RATE_INDICATION = Dataset(
    "rate_indication",
    "One row, with the overall rate change.",
    f"""
    select
        {_origin("discounts", "rate_indication")},
        cast(year as varchar) as priced_year,
        policies, rate_change, ci_low, ci_high, current_premium, indicated_premium, pure_premium,
        expected_loss_ratio
    from discounts.rate_indication
    """,
)

RATE_CHANGES = Dataset(
    "rate_changes",
    "One row a band of rate change. Each current policy is in one.",
    f"""
    select
        {_origin("discounts", "rate_changes")},
        change_from,
        case
            when change_below is null then printf('%+.0f%% or more', 100 * change_from)
            else printf('%+.0f%% to %+.0f%%', 100 * change_from, 100 * change_below)
        end as band,
        policies, current_premium, indicated_premium
    from discounts.rate_changes
    """,
)


def _diversification(table: str, premium: str, parts: str) -> Dataset:
    return Dataset(
        table,
        "One row an insurer and year. The ratio is on the shrunk correlations.",
        f"""
    select
        {_origin("diversification", table)},
        {_INSURER},
        cast(year as varchar) as book_year,
        year = max(year) over () as is_latest,
        {premium} as premium,
        {parts},
        diversification_ratio_shrunk as ratio,
        ci_low,
        ci_high,
        1 - 1 / diversification_ratio_shrunk as risk_shed
    from diversification.{table}
    where diversification_ratio_shrunk is not null
    """,
    )


BY_STATE_AND_LINE = _diversification(
    "insurer_diversification", "direct_premiums_written", "states, lines"
)
BY_LINE = _diversification("schedule_p_diversification", "earned_premium", "lines")

LAW_EFFECTS = Dataset(
    "law_effects",
    "One row an outcome and sample: the simple average of the group-time effects.",
    f"""
    select
        {_origin("law", "law_average_effects")},
        outcome, sample, estimate, ci_low, ci_high, effects.p_value,
        trends.p_value as trend_p_value,
        effects.treated_companies,
        effects.treated_states
    from law.law_average_effects as effects
    left join law.law_pre_trend_tests as trends using (outcome, sample)
    where average = 'simple' and estimate is not null
    """,
)

LAW_EVENT_STUDY = Dataset(
    "law_event_study",
    "One row an outcome and year since adoption, for all companies.",
    f"""
    select {_origin("law", "law_event_study")}, outcome, event_time, estimate
    from law.law_event_study
    where sample = 'all' and estimate is not null
        and outcome not in ({", ".join(map(literal, VARIANTS))})
    """,
)


def _inputs_of_origin(origin: str) -> str:
    names = f"string_agg(distinct input, ', ' order by input) filter (where origin = '{origin}')"
    return f"coalesce({names}, 'None') as {origin}_inputs"


ORIGINS = Dataset(
    "origins",
    "One row, with the inputs of each origin and the time of the last build.",
    f"""
    select
        {_inputs_of_origin("synthetic")},
        {_inputs_of_origin("public")},
        {_inputs_of_origin("user")},
        (select strftime(max(built_at), '%Y-%m-%d %H:%M') from audit.build) as last_built
    from audit.inputs
    """,
)

INPUT_FILES = Dataset(
    "input_files",
    "One row an input and file.",
    """
    select
        case origin
            when 'synthetic' then 'SYNTHETIC' when 'public' then 'Real public' else 'User-supplied'
        end as data_origin,
        input, file, rows_read, rows_duplicate, rows_rejected
    from audit.inputs
    """,
)

SKIPPED_ANALYSES = Dataset(
    "skipped_analyses",
    "One row an analysis that did not run, and reason.",
    "select analysis, reason from audit.skipped where subject = 'analysis'",
)
