"""The diversification analysis in words."""

from functools import partial

from lossmart.report.findings.book_forecasts import best_mix, foresight, tail_risk
from lossmart.report.findings.conclusions import Answer, Conclude, Conclusion, Topic
from lossmart.report.findings.skips import Cause
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import change_text, counted, side_of_zero


def market(reader: Reader) -> Conclusion | None:
    """Say how much risk the median insurer sheds across states and lines."""
    found = _latest_ratios(reader, "insurer_diversification")
    if found is None:
        return None
    limits = (
        "A ratio's risk is the market's spread of loss ratios, "
        "before reinsurance. It ignores profit, and is no capital model. Its interval is too "
        "narrow for a book that is exposed to catastrophes."
    )
    text = _risk_shed(found, "states and lines") + _spread(found)
    text += _precision(reader, "insurer_diversification", found.year)
    return Conclusion(text, [_against_the_papers(found), limits])


def schedule_p(reader: Reader) -> Conclusion | None:
    """Say how much risk the median insurer sheds across its Schedule P lines."""
    found = _latest_ratios(reader, "schedule_p_diversification")
    if found is None:
        return None
    limits = (
        "Schedule P has no states, so a book of one line has a ratio of 1. That goes for "
        f"{found.single_line:,} of {counted(found.insurers, 'insurer')}."
    )
    text = _risk_shed(found, "Schedule P lines") + _spread(found)
    text += _precision(reader, "schedule_p_diversification", found.year)
    return Conclusion(text, [limits, _against_the_papers(found)])


def answer(table: str, spread_over: str, reader: Reader) -> Answer | None:
    """Answer with the risk that the median insurer sheds."""
    found = _latest_ratios(reader, table)
    if found is None:
        return None
    certainty = _precision(reader, table, found.year).strip()
    return Answer(
        _risk_shed(found, spread_over),
        certainty or "No book has an interval for its ratio, so take that as rough.",
        "Search the report for an insurer, to see its own ratio and interval.",
    )


def returns(reader: Reader) -> Conclusion | None:
    """Say whether insurers with a higher ratio have a higher return on assets."""
    found = reader.row("""
        select 100 * estimate as points, 100 * ci_low as low, 100 * ci_high as high, observations
        from diversification.performance_regressions
        where outcome = 'roa' and specification = 'full' and largest_percent = 100
            and term = 'diversification_ratio' and estimate is not null
    """)
    if found is None:
        return None
    verdict = {
        "above": "A higher ratio goes with a higher return on assets",
        "below": "A higher ratio goes with a lower return on assets",
        "covers": "The ratio has no clear link with the return on assets",
        "unknown": "The ratio's link with the return on assets could not be tested",
    }[side_of_zero(found.low, found.high)]
    size = change_text(reader.confidence, found.points, found.low, found.high)
    return Conclusion(
        f"{verdict} ({size}, in percentage points for each unit of the paper's ratio).",
        [
            f"That rests on {counted(found.observations, 'insurer-year')}, with the Herfindahl "
            "indices held fixed. It is an association: insurers choose their spread."
        ],
    )


def _latest_ratios(reader: Reader, table: str) -> Row | None:
    return reader.row(f"""
        select
            year, count(*) as insurers, median(diversification_ratio_shrunk) as ratio,
            quantile_cont(diversification_ratio_shrunk, [0.25, 0.75]) as quartiles,
            max(diversification_ratio_shrunk) as highest,
            median(diversification_ratio) as papers_ratio, median(coverage) as coverage,
            count(*) filter (lines = 1) as single_line
        from diversification.{table} where diversification_ratio_shrunk is not null
        group by year order by year desc limit 1
    """)


def _risk_shed(found: Row, spread_over: str) -> str:
    shed = 1 - 1 / found.ratio
    amount = f"{shed:.0%}"
    if shed <= 0.005:
        amount = "next to none" if shed > 1e-9 else "none"
    who = "the one insurer" if found.insurers == 1 else f"the median of {found.insurers:,} insurers"
    return (
        f"In {found.year}, {who} shed {amount} of its risk by spreading over {spread_over}: a "
        f"diversification ratio of {found.ratio:.2f}."
    )


def _spread(found: Row) -> str:
    if found.insurers == 1:
        return ""
    low, high = found.quartiles
    return f" The middle half had {low:.2f} to {high:.2f}, and the highest {found.highest:.2f}."


def _precision(reader: Reader, table: str, year: int) -> str:
    found = reader.row_if_present(f"""
        select
            median(diversification_ratio_shrunk - ci_low) as below,
            median(ci_high - diversification_ratio_shrunk) as above
        from diversification.{table} where year = {year} and ci_high > ci_low + 1e-9
    """)
    if found is None or found.below is None:
        return ""
    return (
        f" A diversified book's {reader.confidence} interval typically runs from "
        f"{found.below:.2f} below its ratio to {found.above:.2f} above."
    )


def _against_the_papers(found: Row) -> str:
    papers = "not estimated" if found.papers_ratio is None else f"{found.papers_ratio:.2f}"
    text = (
        "These ratios use shrunk correlations. On the paper's, which count an unestimated "
        f"correlation as 0, the median is {papers}."
    )
    if found.coverage is not None:
        share = f"{found.coverage:.0%}"
        text += f" In the median book, {share} of the pairs, by weight, have an estimate."
    return text


def _forecasts(prefix: str) -> list[Conclude]:
    return [partial(conclude, prefix) for conclude in (foresight, best_mix, tail_risk)]


TOPICS = [
    Topic(
        "insurer_diversification",
        market,
        [*_forecasts(""), returns],
        answer=partial(answer, "insurer_diversification", "states and lines"),
    ),
    Topic(
        "schedule_p_diversification",
        schedule_p,
        _forecasts("schedule_p_"),
        answer=partial(answer, "schedule_p_diversification", "Schedule P lines"),
    ),
]

SKIP_CAUSES = [
    Cause(
        "with a forecast and an outcome|No book has a forecast",
        "Too few books have both a forecast and an outcome for a backtest.",
        "Add more insurers or more years.",
    ),
    Cause(
        "Its risks need|The window before|of its pairs|too uncertain|without earlier loss ratios",
        "The market has too few earlier loss ratios for some years or books.",
        "Add earlier years, or more insurers.",
    ),
]
