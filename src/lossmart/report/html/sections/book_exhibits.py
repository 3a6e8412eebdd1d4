"""Each insurer's book in the latest year."""

from lossmart.report.html import columns, traces
from lossmart.report.html.content import Chooser, Exhibit, Figure, Option
from lossmart.report.html.traces import ORANGE, SKY
from lossmart.report.reader import Reader, Row

_MAX_LISTED = 500
_MAX_CHOICES = 100
_MAX_INTERVALS = 25
_MAX_RANK = 10
_STATES_IN_A_LINE = 8


def _largest(reader: Reader, limit: int) -> tuple[list[Row], str]:
    return reader.first_rows(
        limit,
        "the largest insurers by premium",
        """
        select
            insurer_id, coalesce(insurer_name, insurer_id) as insurer, year,
            direct_premiums_written, states, lines, diversification_ratio_shrunk,
            diversification_ratio, coverage
        from diversification.insurer_diversification qualify year = max(year) over ()
        order by direct_premiums_written desc, insurer_id
        """,
    )


def _of_chosen_insurers(reader: Reader, sql: str) -> tuple[list[Row], Chooser, str]:
    """Run a query on the largest insurers ($1) and the latest year ($2), and add their chooser."""
    largest, cut = _largest(reader, _MAX_CHOICES)
    options = [Option(row.insurer_id, f"{row.insurer} ({row.insurer_id})") for row in largest]
    rows = reader.rows(sql, [row.insurer_id for row in largest], largest[0].year) if largest else []
    return rows, Chooser("insurer_id", "Insurer", options), cut


def insurers(reader: Reader) -> Exhibit:
    rows, cut = _largest(reader, _MAX_LISTED)
    return Exhibit(
        "Prefer the shrunk ratio for decisions. The paper's flatters a book with low coverage, "
        "which is the share of its pairs whose correlation is estimated.",
        rows,
        [
            columns.text("insurer", "Insurer"),
            columns.decimal("diversification_ratio_shrunk", "Shrunk ratio"),
            columns.decimal("diversification_ratio", "The paper's ratio"),
            columns.percent("coverage", "Coverage", 0),
            columns.dollars("direct_premiums_written", "Premium"),
            columns.count("states", "States"),
            columns.count("lines", "Lines"),
            columns.ordinal("year", "Year"),
        ],
        cut=cut,
    )


def concentration(reader: Reader) -> Exhibit:
    rows, chooser, cut = _of_chosen_insurers(
        reader,
        f"""
        with ranked as (
            select *, least({_STATES_IN_A_LINE + 1}, row_number() over (
                partition by insurer_id, line order by weight desc, state
            )) as place
            from diversification.risk_contributions where insurer_id in $1 and year = $2
        ),
        pieces as (
            select
                insurer_id, line, place, sum(weight) as weight, sum(euler_share) as risk,
                if(count(*) = 1, min(state), count(*) || ' others') as state
            from ranked group by insurer_id, line, place
        )
        select
            insurer_id, $2 as year, line, state, weight, risk,
            if(place = 1, sum(weight) over whole_line, null) as line_weight,
            if(place = 1, sum(risk) over whole_line, null) as line_risk
        from pieces window whole_line as (partition by insurer_id, line)
        order by insurer_id, sum(weight) over (partition by insurer_id, line) desc, line, place
        """,
    )
    divided = {"line": {"color": "white", "width": 1}}
    return Exhibit(
        f"Each bar is a line's share of premium, divided into its {_STATES_IN_A_LINE} largest "
        "states and the rest. A diamond past the end of its bar marks a line that brings more "
        "than its share of the risk. Lines too new to have a risk are left out.",
        rows,
        [
            columns.text("line", "Line"),
            columns.text("state", "State"),
            columns.percent("weight", "Share of premium"),
            columns.percent("risk", "Share of risk"),
            columns.percent("line_weight", "Whole line's premium"),
            columns.percent("line_risk", "Whole line's risk"),
        ],
        Figure(
            [
                traces.bars(
                    "weight", "line", "Share of premium", SKY, orientation="h", marker=divided
                ),
                traces.points("line_risk", "line", "Share of risk", ORANGE, marker={"size": 10}),
            ],
            {
                "xaxis": traces.axis("Share of the book", tickformat=".0%"),
                "yaxis": traces.categories_down(),
                "barmode": "stack",
            },
            row_height=28,
        ),
        [chooser],
        cut,
    )


def top_pairs(reader: Reader) -> Exhibit:
    rows, chooser, cut = _of_chosen_insurers(
        reader,
        f"""
        select
            insurer_id, year, correlation, contribution / nullif(portfolio_risk ^ 2, 0) as share,
            if(
                line_a = line_b,
                state_a || ' and ' || state_b || ' ' || line_a,
                state_a || ' ' || line_a || ', ' || state_b || ' ' || line_b
            ) as pair
        from diversification.pair_contributions
        join diversification.insurer_diversification using (insurer_id, year)
        where insurer_id in $1 and year = $2 and rank <= {_MAX_RANK} order by insurer_id, rank
        """,
    )
    return Exhibit(
        f"The pairs of state-lines, up to {_MAX_RANK}, whose moving together adds most to the "
        "book's variance, on the paper's correlations.",
        rows,
        [
            columns.text("pair", "Pair"),
            columns.percent("share", "Share of variance", 2),
            columns.decimal("correlation", "Correlation"),
        ],
        Figure(
            [traces.bars("share", "pair", orientation="h")],
            {
                "xaxis": traces.axis("Share of the book's variance", tickformat="~%"),
                "yaxis": traces.categories_down(),
            },
            row_height=22,
        ),
        [chooser],
        cut,
    )


def expansions(reader: Reader) -> Exhibit:
    rows, chooser, cut = _of_chosen_insurers(
        reader,
        f"""
        select
            insurer_id, year, state || ' ' || line as target, ratio_before, ratio_after,
            risk_before, risk_after, ratio_after / ratio_before - 1 as ratio_change,
            risk_after / nullif(risk_before, 0) - 1 as risk_change
        from diversification.expansion_candidates
        where insurer_id in $1 and year = $2 and rank <= {_MAX_RANK} order by insurer_id, rank
        """,
    )
    share = reader.setting("expansion_share")
    moved = f"{100 * share:g}%" if share else "some"
    return Exhibit(
        f"The moves of {moved} of its premium that raise the shrunk ratio most, up to {_MAX_RANK}. "
        "A risky line can raise both the ratio and the risk, so look for a fall in risk too. "
        "Neither says anything of profit.",
        rows,
        [
            columns.text("target", "Move into"),
            columns.decimal("ratio_before", "Ratio now"),
            columns.decimal("ratio_after", "Ratio after"),
            columns.decimal("risk_before", "Risk now", 3),
            columns.decimal("risk_after", "Risk after", 3),
        ],
        Figure(
            [
                traces.bars("ratio_change", "target", "Change in the ratio", orientation="h"),
                traces.bars("risk_change", "target", "Change in risk", ORANGE, orientation="h"),
            ],
            {
                "xaxis": traces.axis("Change from the present book", tickformat="~%"),
                "yaxis": traces.categories_down(),
                "shapes": [traces.rule_at("x", 0)],
            },
            row_height=28,
        ),
        [chooser],
        cut,
    )


def intervals(reader: Reader) -> Exhibit:
    rows, cut = reader.first_rows(
        _MAX_INTERVALS,
        "the largest insurers by premium",
        """
        select
            concat_ws(' ', insurer_name, '(' || insurer_id || ')') as insurer, year,
            diversification_ratio_shrunk as ratio, ci_low, ci_high
        from diversification.insurer_diversification
        qualify year = max(year) over () and ci_low is not null
        order by direct_premiums_written desc, insurer_id
        """,
    )
    return Exhibit(
        f"Each insurer's shrunk ratio in the latest year, with its {reader.confidence} interval.",
        rows,
        [
            columns.text("insurer", "Insurer"),
            columns.ordinal("year", "Year"),
            *columns.with_interval(columns.decimal("ratio", "Shrunk ratio")),
        ],
        Figure(
            [traces.points("ratio", "insurer", interval=traces.between("x"))],
            {"xaxis": traces.axis("Shrunk ratio"), "yaxis": traces.categories_down()},
            row_height=22,
        ),
        cut=cut,
    )


def mix_and_tail(reader: Reader) -> Exhibit:
    rows, chooser, cut = _of_chosen_insurers(
        reader,
        """
        select
            insurer_id, year, line, sum(coalesce(weight_before, weight)) as weight_before,
            sum(weight_after) as weight_after, sum(tail_share) as tail_share
        from diversification.best_mix
        full join diversification.tail_contributions using (insurer_id, year, state, line)
        where insurer_id in $1 and year = $2
        group by insurer_id, year, line order by insurer_id, 4 desc, line
        """,
    )
    return Exhibit(
        "Each line's share of premium now and in the best mix, and its share of the losses in the "
        "present book's tail. The best mix also moves premium between a line's states.",
        rows,
        [
            columns.text("line", "Line"),
            columns.percent("weight_before", "Premium now"),
            columns.percent("weight_after", "Premium in the best mix"),
            columns.percent("tail_share", "Losses in the tail"),
        ],
        Figure(
            [
                traces.bars("weight_before", "line", "Premium now", SKY, orientation="h"),
                traces.bars("weight_after", "line", "Premium in the best mix", orientation="h"),
                traces.bars("tail_share", "line", "Losses in the tail", ORANGE, orientation="h"),
            ],
            {
                "xaxis": traces.axis("Share of the book", tickformat=".0%"),
                "yaxis": traces.categories_down(),
            },
            row_height=40,
        ),
        [chooser],
        cut,
    )
