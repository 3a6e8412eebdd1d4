"""The diversification analysis's backtests.

Each function takes the prefix of its market's tables: none for the state page, or `schedule_p_`.
"""

from lossmart.report.html import columns, traces
from lossmart.report.html.content import Exhibit, Figure
from lossmart.report.html.traces import BLUE, ORANGE
from lossmart.report.reader import Reader

_PREDICTORS = {
    "portfolio_risk_shrunk": "Shrunk risk",
    "portfolio_risk": "The paper's risk",
    "diversification_ratio_shrunk": "Shrunk ratio",
    "diversification_ratio": "The paper's ratio",
    "hhi_line": "Herfindahl by line",
    "hhi_state": "Herfindahl by state",
    "premium": "Size alone",
}
_OUTCOMES = {"from_market": "From the market's mean", "from_own_mean": "From its own mean"}


def predictors(prefix: str, reader: Reader) -> Exhibit:
    rows = reader.rows(
        f"""
        select predictor, outcome, rank_correlation, ci_low, ci_high, observations
        from diversification.{prefix}risk_backtest where books = 'all'
        order by list_position($1, predictor), outcome
        """,
        list(_PREDICTORS),
    )
    for row in rows:
        row.predictor, row.outcome = _PREDICTORS[row.predictor], _OUTCOMES[row.outcome]
    return Exhibit(
        "How well each measure ranked books by how far their loss ratio strayed in the next year. "
        "Further right is better, and 0 is no foresight.",
        rows,
        [
            columns.text("predictor", "Measure"),
            columns.text("outcome", "Stray"),
            *columns.with_interval(columns.decimal("rank_correlation", "Rank correlation")),
            columns.count("observations", "Insurer-years"),
        ],
        Figure(
            [
                traces.points(
                    "rank_correlation",
                    "predictor",
                    outcome,
                    color,
                    where={"outcome": outcome},
                    interval=traces.between("x"),
                    orientation="h",
                    offsetgroup=outcome,
                )
                for outcome, color in zip(_OUTCOMES.values(), (BLUE, ORANGE), strict=True)
            ],
            {
                "xaxis": traces.axis("Rank correlation with the stray"),
                "yaxis": traces.categories_down(),
                "shapes": [traces.rule_at("x", 0)],
                "scattermode": "group",
            },
        ),
    )


def exceedances(prefix: str, reader: Reader) -> Exhibit:
    rows = reader.rows(f"""
        select size, exceedance_rate, ci_low, ci_high, expected_rate, observations
        from diversification.{prefix}tail_backtest
        order by list_position(['all', 'small', 'medium', 'large'], size)
    """)
    return Exhibit(
        "How often a book's loss ratio passed the tail that its earlier years gave, for all books "
        "and for thirds of them by premium. The dotted line is how often it should.",
        rows,
        [
            columns.text("size", "Books"),
            *columns.with_interval(columns.percent("exceedance_rate", "Passed")),
            columns.percent("expected_rate", "Should pass"),
            columns.count("observations", "Insurer-years"),
        ],
        Figure(
            [traces.points("exceedance_rate", "size", interval=traces.between("x"))],
            {
                "xaxis": traces.axis("Share of insurer-years", tickformat="~%"),
                "yaxis": traces.categories_down(),
                "shapes": [traces.rule_at("x", row.expected_rate) for row in rows[:1]],
            },
            row_height=30,
        ),
    )
