"""What the dashboard shows."""

from collections.abc import Sequence
from dataclasses import dataclass

from lossmart.export.dashboard import datasets
from lossmart.export.dashboard.charts import (
    CHANGE,
    COUNT,
    DIGITS,
    DOLLARS,
    ORIGIN,
    RATIO,
    SHARE,
    Chart,
    Field,
    listing,
    plot,
    summary,
)


@dataclass(frozen=True)
class Filter:
    """A choice among a column's values. It narrows those charts of its tab that have the column."""

    label: str
    dataset: datasets.Dataset
    column: str


@dataclass(frozen=True)
class Tab:
    """One analysis's charts, under a note on how to read them."""

    title: str
    note: str
    charts: Sequence[Chart]
    filters: Sequence[Filter] = ()


def _whole_sum(column: str) -> str:
    """A sum that lacks some rows would mislead beside one that has them all."""
    return f"case when count({column}) = count(*) then sum({column}) end"


def _interval(number_format: str) -> list[Field]:
    return [Field("ci_low", "Interval from", number_format), Field("ci_high", "To", number_format)]


_INSURER = Field("insurer", "Insurer")
_VALUED_AT, _RELIABLE = Field("valued_at", "Valued at"), Field("reliable", "Reliable")
_RESERVE = [
    Field("unpaid", "Recommended", DOLLARS),
    Field("unpaid_p5", "90% range from", DOLLARS),
    Field("unpaid_p95", "To", DOLLARS),
    Field("booked_reserve", "Booked", DOLLARS),
    Field("booked_percentile", "Booked percentile", ".1f"),
    _RELIABLE,
    Field("margin", "Booked less recommended", DOLLARS),
    Field("ultimate", "Ultimate", DOLLARS),
    _VALUED_AT,
    Field("doubts", "Doubts"),
]

#: Above every tab.
BANNER = listing(
    "Where the data comes from",
    datasets.ORIGINS,
    [
        Field("synthetic_inputs", "SYNTHETIC inputs, which describe nothing real"),
        Field("public_inputs", "Real public inputs"),
        Field("user_inputs", "User-supplied inputs"),
        Field("last_built", "Last built (UTC)"),
    ],
    height=18,
    is_long=False,
)

_RESERVES = Tab(
    "Reserves",
    "The recommended reserve is the mean of what is still to be paid. The booked percentile is the "
    "chance, in percent, that the booked reserve is enough. Ranges do not add up, so the sums have "
    "none. The sums leave out a line that is named as the total of the others.",
    [
        summary(
            "Reserves in sum",
            datasets.RESERVES,
            [ORIGIN, _VALUED_AT, _RELIABLE],
            [
                Field("count(*)", "Triangles", COUNT),
                Field(_whole_sum("unpaid"), "Recommended reserve", DOLLARS),
                Field(_whole_sum("booked_reserve"), "Booked reserve", DOLLARS),
                Field("sum(ultimate)", "Ultimate losses", DOLLARS),
            ],
            where="is_summed",
            height=22,
        ),
        plot(
            "bar",
            "Recommended and booked reserves by line, in the reliable triangles",
            datasets.RESERVES,
            Field("line", ""),
            [
                Field(_whole_sum("unpaid"), "Recommended", "SMART_NUMBER"),
                Field(_whole_sum("booked_reserve"), "Booked"),
            ],
            where="is_summed and reliable = 'Yes'",
        ),
        listing(
            "Each insurer and line",
            datasets.RESERVES,
            [ORIGIN, _INSURER, Field("line", "Line"), *_RESERVE],
            ["-unpaid", "-ultimate"],
        ),
        listing(
            "Each insurer's total, of all its lines whichever line is chosen",
            datasets.RESERVE_TOTALS,
            [ORIGIN, _INSURER, Field("lines", "Lines", COUNT), *_RESERVE],
            ["-unpaid", "-ultimate"],
        ),
    ],
    [Filter("Insurer", datasets.RESERVES, "insurer"), Filter("Line", datasets.RESERVES, "line")],
)

_DEVICES = Tab(
    "Device prices",
    "A relativity is a device's expected claims a mile, over the fleet's. Credibility is the "
    "weight that the price gives to the device's own driving and claims, from 0 to 1.",
    [
        plot(
            "bar",
            "Devices by relativity",
            datasets.DEVICE_PRICES,
            Field("relativity_band", "Relativity, to the nearest tenth", ".1f"),
            [Field("count(*)", "Devices", COUNT)],
        ),
        listing(
            "Each device's price, the highest first",
            datasets.DEVICE_PRICES,
            [
                ORIGIN,
                Field("device_id", "Device"),
                Field("relativity", "Relativity", RATIO),
                *_interval(RATIO),
                Field("credibility", "Credibility", RATIO),
                Field("premium_per_mile", "Pure premium a mile", "$.4f"),
                Field("miles", "Miles", ",.0f"),
                Field("claims", "Claims", COUNT),
                Field("raised_by", "Raised by"),
            ],
            ["-relativity"],
        ),
    ],
)

_PREMIUMS = [
    Field("current_premium", "Current premium", DOLLARS),
    Field("indicated_premium", "Indicated premium", DOLLARS),
]
_RATES = Tab(
    "Rate indication",
    "The indicated premium is the expected losses with expenses and profit. The rate change "
    "compares it with the same policies' premium at last year's prices.",
    [
        listing(
            "The overall rate change",
            datasets.RATE_INDICATION,
            [
                ORIGIN,
                Field("priced_year", "Year"),
                Field("rate_change", "Rate change", CHANGE),
                *_interval(CHANGE),
                Field("policies", "Policies", COUNT),
                *_PREMIUMS,
                Field("pure_premium", "Expected losses", DOLLARS),
                Field("expected_loss_ratio", "Expected loss ratio", SHARE),
            ],
            height=18,
            is_long=False,
        ),
        listing(
            "Who moves by how much",
            datasets.RATE_CHANGES,
            [ORIGIN, Field("band", "Change"), Field("policies", "Policies", COUNT), *_PREMIUMS],
            ["change_from"],
            height=56,
            is_long=False,
        ),
    ],
)

_BOOKS = {
    "states and lines": (datasets.BY_STATE_AND_LINE, [Field("states", "States", COUNT)]),
    "Schedule P lines": (datasets.BY_LINE, []),
}
_DIVERSIFICATION = Tab(
    "Diversification",
    "The ratio is a book's risk if all its parts moved together, over its risk as they do move. "
    "At 1 it sheds no risk, as with one line of Schedule P. It is before reinsurance, ignores "
    "profit, and is no capital model.",
    [
        *(
            plot(
                "line",
                f"The ratio across {parts}, by year",
                dataset,
                Field("book_year", ""),
                [
                    Field("median(ratio)", "Median insurer", RATIO),
                    Field("quantile_cont(ratio, 0.9)", "90th percentile"),
                ],
                width=6,
            )
            for parts, (dataset, _) in _BOOKS.items()
        ),
        *(
            listing(
                f"Each insurer across {parts}, in the latest year",
                dataset,
                [
                    ORIGIN,
                    _INSURER,
                    Field("book_year", "Year"),
                    Field("ratio", "Ratio", RATIO),
                    *_interval(RATIO),
                    Field("risk_shed", "Risk shed", SHARE),
                    Field("premium", "Premium", DOLLARS),
                    *states,
                    Field("lines", "Lines", COUNT),
                ],
                ["-premium"],
                where="is_latest",
            )
            for parts, (dataset, states) in _BOOKS.items()
        ),
    ],
)

_LAW = Tab(
    "Law effects",
    "These are group-time effects against states without the law, in each outcome's own unit. They "
    "assume that the states would otherwise have moved alike, so doubt one whose earlier trends "
    "have a small p-value. The sample `all` holds the other two.",
    [
        listing(
            "The average effect of the law",
            datasets.LAW_EFFECTS,
            [
                ORIGIN,
                Field("outcome", "Outcome"),
                Field("sample", "Sample"),
                Field("estimate", "Effect", DIGITS),
                *_interval(DIGITS),
                Field("p_value", "p-value", ".3f"),
                Field("trend_p_value", "p-value of earlier trends", ".3f"),
                Field("treated_companies", "Treated companies", COUNT),
                Field("treated_states", "Treated states", COUNT),
            ],
            ["sample", "outcome"],
        ),
        plot(
            "line",
            "The effect by year, for all companies. Before adoption, each is one year's change",
            datasets.LAW_EVENT_STUDY,
            Field("event_time", "Years since adoption", "d"),
            [Field("max(estimate)", "Effect", DIGITS)],  # Each point is one row.
            series=["outcome"],
        ),
    ],
    [Filter("Outcome", datasets.LAW_EFFECTS, "outcome")],
)

_DATA = Tab(
    "Data",
    "A result is marked SYNTHETIC if any input behind it is. An analysis with no input does not "
    "run, and its tab shows no rows.",
    [
        listing(
            "The files that were read",
            datasets.INPUT_FILES,
            [
                ORIGIN,
                Field("input", "Input"),
                Field("file", "File"),
                Field("rows_read", "Rows read", COUNT),
                Field("rows_duplicate", "Duplicates", COUNT),
                Field("rows_rejected", "Rejected", COUNT),
            ],
            ["input", "file"],
            height=44,
            is_long=False,
        ),
        listing(
            "Analyses that did not run",
            datasets.SKIPPED_ANALYSES,
            [Field("analysis", "Analysis"), Field("reason", "Why")],
            ["analysis"],
            height=40,
            is_long=False,
        ),
    ],
)

TABS = (_RESERVES, _DEVICES, _RATES, _DIVERSIFICATION, _LAW, _DATA)
