"""A page for each insurer: its reserves and its diversification."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from lossmart.report.findings.reserve_answer import BACKTEST, TOTALS, TRIANGLES, answer_for
from lossmart.report.html import columns, traces
from lossmart.report.html.content import Exhibit, Figure, Listing, Part, ProfileOutline
from lossmart.report.html.profiles import triangles
from lossmart.report.insurers import insurer_names
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import interval_text

_MAX_INSURERS = 1000
_MAX_CELLS = 200_000


def _listing(reader: Reader) -> Listing:
    names = insurer_names(reader)
    sizes = reader.rows_if_present(
        "select insurer_id, count(*) as cells from core.triangles group by 1"
    )
    cells, kept, room = {row.insurer_id: row.cells for row in sizes}, {}, _MAX_CELLS
    for key in list(names)[:_MAX_INSURERS]:
        if room > 0:
            kept[key], room = names[key], room - cells.get(key, 0)
    cut = (
        f"Only the largest {len(kept):,} of {len(names):,} insurers have a page. "
        "For another, run lossmart report --insurer ID."
    )
    return Listing(kept, cut if len(kept) < len(names) else "")


def _reserves(reader: Reader, keys: Sequence[str]) -> Iterator[tuple[str, str]]:
    books: defaultdict[str, list[Row]] = defaultdict(list)
    totals: defaultdict[str, list[Row]] = defaultdict(list)
    for found, query in ((books, TRIANGLES), (totals, TOTALS)):
        for row in reader.rows(query):
            found[row.insurer_id].append(row)
    backtest = reader.row(BACKTEST)
    for key in keys:
        if key in books:
            yield key, answer_for(books[key], totals[key], backtest).text


def _latest_ratio(
    table: str, spread_over: str, reader: Reader, keys: Sequence[str]
) -> Iterator[tuple[str, str]]:
    for row in reader.rows(
        f"""
        select insurer_id, year, diversification_ratio_shrunk, ci_low, ci_high
        from diversification.{table}
        where insurer_id in ? and diversification_ratio_shrunk is not null
        qualify year = max(year) over (partition by insurer_id)
        """,
        keys,
    ):
        ratio = row.diversification_ratio_shrunk
        ends = interval_text(reader.confidence, row.ci_low, row.ci_high, "{:.2f}".format)
        yield (
            row.insurer_id,
            (
                f"In {row.year}, it shed {1 - 1 / ratio:z.0%} of its risk by spreading over "
                f"{spread_over}: a diversification ratio of {ratio:.2f} ({ends})."
            ),
        )


def _ratios(table: str, reader: Reader, keys: Sequence[str]) -> Exhibit:
    rows = reader.rows(
        f"""
        select
            insurer_id as key, year as calendar_year, lines,
            round(diversification_ratio_shrunk, 3) as ratio,
            round(ci_low, 3) as ci_low, round(ci_high, 3) as ci_high
        from diversification.{table} where key in ? and ratio is not null order by key, year
        """,
        keys,
    )
    band = traces.band("calendar_year", "ci_low", "ci_high", f"{reader.confidence} interval")
    return Exhibit(
        "The ratio is the risk of its parts, added up, over the risk of the whole book. At 1 "
        "spreading sheds no risk, and at 2 it sheds half.",
        rows,
        [
            columns.ordinal("calendar_year", "Year"),
            *columns.with_interval(columns.decimal("ratio", "Ratio")),
            columns.count("lines", "Lines"),
        ],
        Figure(
            [band, traces.line("calendar_year", "ratio", "Ratio")],
            {"xaxis": traces.whole_numbers(), "yaxis": traces.axis("Diversification ratio")},
            height=300,
        ),
    )


def _diversification(table: str, spread_over: str) -> Part:
    exhibits = {f"Diversification over {spread_over}": partial(_ratios, table)}
    return Part("diversification", table, partial(_latest_ratio, table, spread_over), exhibits)


OUTLINE = ProfileOutline(
    "insurer",
    _listing,
    [
        Part(
            "reserves",
            "recommended_reserves",
            _reserves,
            {
                "The booked reserve within its range": triangles.ranges,
                "Methods side by side": triangles.methods,
                "The triangle": triangles.triangle,
                "Link ratios": triangles.link_ratios,
                "Past development": triangles.past_development,
            },
        ),
        _diversification("insurer_diversification", "states and lines"),
        _diversification("schedule_p_diversification", "Schedule P lines"),
    ],
)
