"""What the diversification analysis foresees for a book, and how well that held out of time.

Each function takes the prefix of its market's tables: none for the state page, or `schedule_p_`.
"""

from lossmart.report.findings.conclusions import Conclusion
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import as_percent, change_text, counted, interval_text, side_of_zero


def foresight(prefix: str, reader: Reader) -> Conclusion | None:
    """Say whether a book's predicted risk foretold how far its loss ratio strayed."""
    rows = reader.rows(f"""
        from diversification.{prefix}risk_backtest
        where books = 'all' and rank_correlation is not null
    """)
    scores = {(row.outcome, row.predictor): row for row in rows}
    risk = scores.get(("from_market", "portfolio_risk_shrunk"))
    if risk is None:
        return None
    verdict = {
        "above": "Books with more predicted risk strayed further",
        "below": "Books with more predicted risk strayed less",
    }.get(side_of_zero(risk.ci_low, risk.ci_high), "Riskier books did not clearly stray further")
    size = change_text(reader.confidence, risk.rank_correlation, risk.ci_low, risk.ci_high)
    text = (
        f"{verdict} from the market's loss ratio in the next year (rank correlation {size}). "
        f"The risk did {_against_size(risk)}."
    )
    if ratio := scores.get(("from_market", "diversification_ratio_shrunk")):
        text += f" The ratio did {_against_size(ratio)}."
    details = [
        f"That rests on {counted(risk.observations, 'insurer-year')}, each foreseen from earlier "
        "years alone. The interval allows for ties within insurers and within years."
    ]
    if own := scores.get(("from_own_mean", "portfolio_risk_shrunk")):
        size = change_text(reader.confidence, own.rank_correlation, own.ci_low, own.ci_high)
        details.append(
            f"For strays from the insurer's own earlier mean, the correlation is {size}. There the "
            f"risk did {_against_size(own)}."
        )
    return Conclusion(text, details)


def _against_size(score: Row) -> str:
    words = {"above": "better than size alone", "below": "worse than size alone"}
    side = side_of_zero(score.gain_ci_low, score.gain_ci_high)
    return words.get(side, "not clearly beat size alone")


def best_mix(prefix: str, reader: Reader) -> Conclusion | None:
    """Say how much risk the best mixes shed out of time, and then how much they promise."""
    promised = reader.row(f"""
        select max(year) as year, count(*) as insurers, median(predicted_reduction) as reduction
        from diversification.{prefix}best_mix_summary where moved_share > 1e-6 having count(*) > 0
    """)
    if promised is None:
        return None
    promise = (
        f"In {promised.year}, the best mix within the limits promises a median of "
        f"{as_percent(promised.reduction)} less risk, for the "
        f"{counted(promised.insurers, 'insurer')} whose mix it changes."
    )
    limits = (
        "A best mix assumes that premium can move at unchanged loss ratios and at no cost. "
        "The backtest takes the plain limits, and enters no new state or line."
    )
    tried = reader.row(f"from diversification.{prefix}mix_backtest where ci_low is not null")
    if tried is None:
        return Conclusion(promise, [limits], ["The data is too thin to test that promise."])
    ends = interval_text(reader.confidence, tried.ci_low, tried.ci_high, as_percent)
    text = (
        f"Out of time, the best mix of business cut the stray of loss ratios by "
        f"{as_percent(tried.realized_reduction)} ({ends}), where it promised "
        f"{as_percent(tried.predicted_reduction)}."
    )
    doubts = [] if tried.ci_low > 0 else ["That is no clear gain, so do not count on the promise."]
    return Conclusion(text, [promise, limits], doubts)


def tail_risk(prefix: str, reader: Reader) -> Conclusion | None:
    """Give the median book's loss ratio in a bad year, and how often such a figure was passed."""
    found = reader.row(f"""
        select
            year, return_period, count(*) as insurers, median(tail_loss_ratio) as loss_ratio,
            median(tail_mean) as tail_mean
        from diversification.{prefix}tail_risk where tail_mean is not null
        group by year, return_period
    """)
    if found is None:
        return None
    text = (
        f"In {found.year}, the median 1-in-{found.return_period} loss ratio of "
        f"{counted(found.insurers, 'insurer')} is {found.loss_ratio:.0%}, and the median tail mean "
        f"{found.tail_mean:.0%}."
    )
    rows = reader.rows(f"from diversification.{prefix}tail_backtest where ci_low is not null")
    rates = {row.size: row for row in rows}
    doubts = [
        f"It is too low for {size} books, which passed it in {rate.exceedance_rate:.1%} of years."
        for size, rate in sorted(rates.items())
        if rate.ci_low > rate.expected_rate
    ]
    if whole := rates.get("all"):
        ends = interval_text(reader.confidence, whole.ci_low, whole.ci_high, as_percent)
        text += (
            f" Out of time, {whole.exceedance_rate:.1%} of insurer-years passed their own ({ends})."
        )
    else:
        doubts.append("The data is too thin to test that figure.")
    limits = (
        "The tail knows only the window's years, and no catastrophe that they lack. It leaves out "
        "the book's size, later changes to reserves, and parts that move together more in a bad "
        "year than in others. It is no capital model."
    )
    return Conclusion(text, [limits], doubts)
