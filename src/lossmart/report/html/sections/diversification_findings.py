"""The diversification analysis in words."""

from lossmart.report.html.content import Finding, Row
from lossmart.report.html.origins import source_of
from lossmart.report.html.reader import Reader
from lossmart.report.html.wording import change_text, counted, side_of_zero


def market(reader: Reader) -> Finding | None:
    for found in _latest_ratios(reader, "insurer_diversification"):
        return Finding(
            _headline(found, "states and lines"),
            [
                _against_the_papers(found),
                "A ratio has no standard error. Its risk is the market's spread of loss ratios, "
                "before reinsurance. It ignores profit, and is no capital model.",
            ],
        )
    return None


def schedule_p(reader: Reader) -> Finding | None:
    for found in _latest_ratios(reader, "schedule_p_diversification"):
        return Finding(
            _headline(found, "Schedule P lines"),
            [
                "Schedule P has no states, so a book of one line has a ratio of 1. That goes for "
                f"{found.single_line:,} of {counted(found.insurers, 'insurer')}.",
                _against_the_papers(found),
            ],
        )
    return None


def returns(reader: Reader) -> Finding | None:
    for found in reader.rows("""
        select estimate, ci_low, ci_high, observations from diversification.performance_regressions
        where outcome = 'roa' and specification = 'full' and largest_percent = 100
            and term = 'diversification_ratio' and estimate is not null
    """):
        verdict = {
            "above": "A higher ratio goes with a higher return on assets",
            "below": "A higher ratio goes with a lower return on assets",
            "covers": "The ratio has no clear link with the return on assets",
            "unknown": "The ratio's link with the return on assets could not be tested",
        }[side_of_zero(found.ci_low, found.ci_high)]
        points = (None if share is None else 100 * share for share in (found.ci_low, found.ci_high))
        return Finding(
            f"{verdict} ({change_text(reader.level, 100 * found.estimate, *points)}, in percentage "
            "points for each unit of the paper's ratio).",
            [
                f"That rests on {counted(found.observations, 'insurer-year')}, with the Herfindahl "
                "indices held fixed. It is an association: insurers choose their spread."
            ],
            source_of(reader, ["state_page", "financials"]),
        )
    return None


def _latest_ratios(reader: Reader, table: str) -> list[Row]:
    return reader.rows(f"""
        select
            year, count(*) as insurers, median(diversification_ratio_shrunk) as ratio,
            quantile_cont(diversification_ratio_shrunk, [0.25, 0.75]) as quartiles,
            max(diversification_ratio_shrunk) as highest,
            median(diversification_ratio) as papers_ratio, median(coverage) as coverage,
            count(*) filter (lines = 1) as single_line
        from diversification.{table} where diversification_ratio_shrunk is not null
        group by year order by year desc limit 1
    """)


def _headline(found: Row, parts: str) -> str:
    shed = 1 - 1 / found.ratio
    amount = f"{shed:.0%}" if shed > 0.005 else "next to none" if shed > 1e-9 else "none"
    who = "the one insurer" if found.insurers == 1 else f"the median of {found.insurers:,} insurers"
    low, high = found.quartiles
    others = f" The middle half had {low:.2f} to {high:.2f}, and the highest {found.highest:.2f}."
    return (
        f"In {found.year}, {who} shed {amount} of its risk by spreading over {parts}: a "
        f"diversification ratio of {found.ratio:.2f}.{others * (found.insurers > 1)}"
    )


def _against_the_papers(found: Row) -> str:
    papers = "not estimated" if found.papers_ratio is None else f"{found.papers_ratio:.2f}"
    coverage = (
        ""
        if found.coverage is None
        else f" In the median book, {found.coverage:.0%} of the pairs, by weight, have an estimate."
    )
    return (
        "These ratios use shrunk correlations. On the paper's, which count an unestimated "
        f"correlation as 0, the median is {papers}.{coverage}"
    )
