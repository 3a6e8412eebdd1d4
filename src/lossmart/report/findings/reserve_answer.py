"""The answer on reserves, for a market or for one insurer."""

from collections.abc import Sequence

from lossmart.report.findings.conclusions import Answer
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import as_clause, counted, rounded_money, span

#: Each triangle's recommended reserve and its adequacy, the largest first.
TRIANGLES = """
    select
        estimates.*, booked_reserve, booked_percentile, booked_weight, percentile_without_booked,
        is_persistent, mean_development, adverse_years, development_years,
        coalesce(insurer_name, insurer_id) as insurer
    from reserves.recommended_reserves as estimates
    left join reserves.reserve_adequacy using (insurer_id, line)
    left join (select insurer_id, max(insurer_name) as insurer_name from core.triangles group by 1)
        using (insurer_id)
    where coalesce(estimates.unpaid, estimates.ultimate) is not null
    order by coalesce(estimates.unpaid, estimates.ultimate) desc, insurer_id, line
"""
TOTALS = "from reserves.reserve_totals where lines > 1 and ultimate is not null"
#: How the recommended range did on the data's own history.
BACKTEST = """
    select
        count(*) as cases, count(*) filter (percentile between 5 and 95) as covered,
        min(year(valuation_date)) as first, max(year(valuation_date)) as last
    from reserves.reserve_backtest
    where method = 'recommended' and percentile is not null and is_reliable
    having count(*) > 0
"""


def answer(reader: Reader) -> Answer | None:
    """Answer for all the triangles in the database."""
    triangles = reader.rows(TRIANGLES)
    if not triangles:
        return None
    insurers = {each.insurer_id for each in triangles}
    totals = [total for total in reader.rows(TOTALS) if insurers == {total.insurer_id}]
    return answer_for(triangles, totals, reader.row(BACKTEST))


def answer_for(triangles: Sequence[Row], totals: Sequence[Row], backtest: Row | None) -> Answer:
    """Answer for one triangle, for lines that have a total, or else for their sum."""
    whole = triangles[0] if len(triangles) == 1 else None
    whole = next((total for total in totals if total.lines == len(triangles)), whole)
    if whole is None:
        return _of_many(triangles, backtest)
    lines = f" in all {len(triangles)} lines" if len(triangles) > 1 else ""
    result = f"At {whole.valuation_date}{lines}, {estimate_text(whole)}"
    is_judged = whole.is_reliable and whole.booked_percentile is not None
    if is_judged:
        booked = rounded_money(whole.booked_reserve)
        result += f", so the booked {booked} is {adequacy(whole.booked_percentile)}"
    certainty, next_step = _record(backtest), "Review the factors in `lossmart workbook`."
    if whole.reason:
        certainty = f"This estimate is not reliable: {as_clause(whole.reason)}."
        next_step = "Compare the methods, and make your own selections, in `lossmart workbook`."
    elif unlike := [each for each in triangles if each.caveats]:
        book = unlike[0].line if len(triangles) > 1 else "The book"
        certainty = (
            f"{book} is unlike the books on which the range was tested: "
            f"{as_clause(unlike[0].caveats)}."
        )
    if is_judged and whole.booked_percentile < 40:
        next_step = "Find the years that fall short in `lossmart workbook`."
    return Answer(f"{result}.", certainty, next_step)


def estimate_text(found: Row) -> str:
    """Give a reserve with its range, or the ultimate if payments are unknown."""
    what, amounts = "unpaid claims", (found.unpaid, found.unpaid_p5, found.unpaid_p95)
    if found.unpaid is None:
        what, amounts = "ultimate losses", (found.ultimate, found.ultimate_p5, found.ultimate_p95)
    mean, low, high = map(rounded_money, amounts)
    if low.partition(" ")[2] == high.partition(" ")[2]:
        low = low.partition(" ")[0]
    return f"{what} are about {mean} (90% range {low} to {high})"


def adequacy(percentile: float) -> str:
    """Say what a booked reserve's percentile means."""
    if percentile < 5:
        return "very likely short"
    if percentile < 40:
        return "more likely short than not"
    if percentile <= 60:
        return "about as likely short as not"
    return "more likely enough than not" if percentile <= 95 else "very likely more than is needed"


def _record(backtest: Row | None) -> str:
    if backtest is None:
        return "The range should hold nine outcomes in ten, but this data is too short to test it."
    return (
        f"In earlier years of this data, the 90% ranges held {backtest.covered:,} of "
        f"{counted(backtest.cases, 'outcome')} ({backtest.covered / backtest.cases:.0%})."
    )


def _of_many(triangles: Sequence[Row], backtest: Row | None) -> Answer:
    reliable = [each for each in triangles if each.is_reliable]
    if not reliable:
        return Answer(
            f"None of the {len(triangles):,} triangles has a reliable estimate.",
            f"For the largest, {as_clause(triangles[0].reason)}.",
            "Read the others' reasons in reserves.recommended_reserves.",
        )
    has_paid = all(each.unpaid is not None for each in reliable)
    amount = sum(each.unpaid if has_paid else each.ultimate for each in reliable)
    dates = sorted(str(each.valuation_date) for each in reliable)
    percentiles = [each.booked_percentile for each in reliable if (each.booked_reserve or 0) > 0]
    outside = sum(not 5 <= one <= 95 for one in percentiles if one is not None)
    first = f", starting with the {counted(outside, 'booked reserve')} outside the range"
    return Answer(
        f"At {span(dates[0], dates[-1])}, {'unpaid claims' if has_paid else 'ultimate losses'} are "
        f"about {rounded_money(amount)} in the {len(reliable):,} of {len(triangles):,} triangles "
        "that have a reliable estimate.",
        _record(backtest),
        f"Read each triangle's own range in the report{first if outside else ''}.",
    )
