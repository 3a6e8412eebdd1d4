"""A page for each device: its price, the reasons for it, and its daily scores."""

from collections.abc import Callable, Iterator, Sequence

from lossmart.report.findings.device_prices import cents
from lossmart.report.html import columns, traces
from lossmart.report.html.content import Exhibit, Figure, Listing, Part, ProfileOutline
from lossmart.report.html.sections.score_exhibits import by_day
from lossmart.report.reader import Reader
from lossmart.report.wording import interval_text

_MAX_DEVICES = 2000


def _listing(reader: Reader) -> Listing:
    tables = ["device_prices"]
    if reader.has_table("telematics", "scored_devices"):
        tables.append("scored_devices")
    listed = " union all ".join(f"select device_id, miles from telematics.{one}" for one in tables)
    rows, cut = reader.first_rows(
        _MAX_DEVICES,
        "the devices with the most miles",
        f"select device_id from ({listed}) group by 1 order by max(miles) desc, device_id",
    )
    return Listing({row.device_id: row.device_id for row in rows}, cut)


def _prices(reader: Reader, keys: Sequence[str]) -> Iterator[tuple[str, str]]:
    for row in reader.rows(
        "from telematics.device_prices where device_id in ? and relativity is not null", keys
    ):
        ends = interval_text(reader.confidence, row.ci_low, row.ci_high, "{:.2f}".format)
        text = f"It should pay {row.relativity:.2f} times the fleet's rate ({ends})"
        if rate := row.premium_per_mile:
            text += f", which is {cents(rate, rate)} a mile before expenses"
        reasons = f" Its price is raised by {row.raised_by}." if row.raised_by else ""
        yield row.device_id, f"{text}.{reasons}"


def _factors(reader: Reader, keys: Sequence[str]) -> Exhibit:
    rows = reader.rows(
        """
        select
            device_id as key, upper(behavior[1]) || replace(behavior[2:], '_', ' ') as name,
            round(factor - 1, 3) as change, round(sampled_share, 5) as own,
            round(fleet_share, 5) as fleet
        from telematics.device_price_factors where key in ? order by key, factor desc, behavior
        """,
        keys,
    )
    return Exhibit(
        "How far each behaviour moves its price from that of the fleet's average driver.",
        rows,
        [
            columns.text("name", "Behaviour"),
            columns.percent("change", "Change in price"),
            columns.percent("own", "Share of its seconds", 2),
            columns.percent("fleet", "The fleet's share", 2),
        ],
        Figure(
            [traces.bars("change", "name", orientation="h")],
            {
                "xaxis": traces.axis("Change in price", tickformat="+~%"),
                "yaxis": traces.categories_down(),
            },
            row_height=24,
        ),
    )


def _periods(reader: Reader, keys: Sequence[str]) -> Exhibit:
    rows = reader.rows(
        """
        select
            device_id as key, year(period_start) as calendar_year, round(sum(miles)) as miles,
            sum(claim_count) as claims, round(sum(incurred_loss)) as losses
        from core.device_periods where key in ? group by all order by all
        """,
        keys,
    )
    return Exhibit(
        "Its record, by the year in which each period began.",
        rows,
        [
            columns.ordinal("calendar_year", "Year"),
            columns.count("miles", "Miles"),
            columns.count("claims", "Claims"),
            columns.dollars("losses", "Losses"),
        ],
    )


_EXHIBITS: dict[str, Callable[[Reader, Sequence[str]], Exhibit]] = {
    "What moves its price": _factors,
    "Its miles and claims": _periods,
    "Its daily scores": by_day,
}
OUTLINE = ProfileOutline(
    "device", _listing, [Part("telematics", "device_prices", _prices, _EXHIBITS)]
)
