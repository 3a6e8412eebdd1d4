"""What unpaid claims will cost, and whether the booked reserves will cover them."""

from lossmart.report.findings.conclusions import Conclusion, Topic
from lossmart.report.findings.reserve_answer import (
    BACKTEST,
    TOTALS,
    TRIANGLES,
    adequacy,
    answer,
    estimate_text,
)
from lossmart.report.findings.reserve_bias import bias, bias_answer
from lossmart.report.findings.skips import Cause
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import counted, ordinal, rounded_money, span

# Up to this many triangles each get a sentence. More are summed up.
_MAX_NAMED = 6

_METHOD = (
    "The estimate blends chain-ladder and Cape Cod methods, whose patterns are weighted by "
    "credibility against the line's. Its range is calibrated on how far such estimates missed for "
    "insurers in Schedule P. It is not discounted, and knows only what the triangle shows."
)


def unpaid(reader: Reader) -> Conclusion | None:
    """Give the recommended reserve of one triangle, an insurer's lines, or a market."""
    triangles = reader.rows(TRIANGLES)
    if not triangles:
        return None
    insurers = len({each.insurer_id for each in triangles})
    totals = reader.rows(TOTALS) if insurers == 1 else []
    sentences = [
        f"All {total.lines} lines at {total.valuation_date}: "
        f"{estimate_text(total)}.{_verdict(total)}"
        for total in totals
    ]
    warnings = [f"The total is not reliable. {total.reason}" for total in totals if total.reason]
    details = [_METHOD]
    if len(triangles) > _MAX_NAMED and not totals:
        sentences = _market(triangles, insurers)
        details.append("The sum has no range, since insurers share shocks and none was tested.")
    else:
        for each in triangles[:_MAX_NAMED]:
            name = each.line if insurers == 1 else f"{each.insurer}, {each.line}"
            name = "" if len(triangles) == 1 and name == "Unnamed" else name
            estimate = f"{estimate_text(each)}."
            lead = f"{name}: {estimate}" if name else estimate[0].upper() + estimate[1:]
            sentences.append(lead + _verdict(each) + _persistence(each))
            if each.reason:
                warnings.append(f"{name or 'The estimate'} is not reliable. {each.reason}")
            caveats = each.caveats if len(triangles) > 1 else None
            if notes := " ".join(filter(None, [caveats, _reliance(each)])):
                details.append(f"{name}: {notes}" if name else notes)
        if len(triangles) == 1:
            sentences += _chain_ladders(reader)
        if len(triangles) > _MAX_NAMED:
            sentences.append("The smaller lines are in reserves.recommended_reserves.")
    unlike = [each.caveats for each in triangles if each.caveats]
    if unlike and len(triangles) == 1:
        warnings.append(f"The book is unlike those on which the range was tested. {unlike[0]}")
    elif unlike:
        warnings.append(
            f"Of the books, {len(unlike):,} {'is' if len(unlike) == 1 else 'are'} unlike those on "
            "which the range was tested: see the caveats in reserves.recommended_reserves."
        )
    return Conclusion(" ".join(sentences), details + _assumptions(reader, triangles), warnings)


def _verdict(found: Row) -> str:
    percentile = found.booked_percentile
    if percentile is None or not found.is_reliable:
        return ""
    booked = rounded_money(found.booked_reserve)
    return f" The booked {booked} is {_place(percentile)}, so it is {adequacy(percentile)}."


def _place(percentile: float) -> str:
    if percentile < 1:
        return "below the 1st percentile"
    if percentile > 99:
        return "above the 99th percentile"
    return f"at the {ordinal(int(percentile))} percentile"


def _persistence(found: Row) -> str:
    if not found.is_persistent:
        return ""
    way = "short" if found.mean_development > 0 else "too high"
    return (
        f" Past reserves kept proving {way}, by {abs(found.mean_development):.1%} a year on "
        f"average over {found.development_years} years."
    )


def _chain_ladders(reader: Reader) -> list[str]:
    return [
        f"The {each.method.replace('_', ' ')} gives {rounded_money(each.amount)}."
        for each in reader.rows("""
            select method, coalesce(unpaid, ultimate) as amount from reserves.reserve_estimates
            where method like '%chain_ladder' and is_reliable and amount is not null
            order by method desc
        """)
    ]


def _reliance(found: Row) -> str:
    if found.percentile_without_booked is None:
        return ""
    return (
        f"Methods that use the booked figure have {found.booked_weight:.0%} of the weight. Without "
        f"them, the booked reserve is {_place(found.percentile_without_booked)}."
    )


def _market(triangles: list[Row], insurers: int) -> list[str]:
    reliable = [each for each in triangles if each.is_reliable]
    if not reliable:
        return [f"None of the {len(triangles):,} triangles has a reliable estimate."]
    has_paid = all(each.unpaid is not None for each in reliable)
    amount = sum(each.unpaid if has_paid else each.ultimate for each in reliable)
    dates = sorted(str(each.valuation_date) for each in reliable)
    sentences = [
        f"At {span(dates[0], dates[-1])}, {'unpaid claims' if has_paid else 'ultimate losses'} are "
        f"about {rounded_money(amount)} in the {counted(len(reliable), 'triangle')} with a "
        f"reliable estimate, of {len(triangles):,} from {counted(insurers, 'insurer')}."
    ]
    if judged := [each for each in reliable if each.booked_reserve and each.booked_reserve > 0]:
        booked = rounded_money(sum(each.booked_reserve for each in judged))
        needed = rounded_money(sum(each.unpaid for each in judged))
        short = sum(each.booked_percentile < 5 for each in judged)
        ample = sum(each.booked_percentile > 95 for each in judged)
        sentences.append(
            f"Of those, {len(judged):,} booked a reserve: {booked} against an estimate of "
            f"{needed}. It is below the 90% range in {short or 'none'}, and above it in "
            f"{ample or 'none'}."
        )
    return sentences


def _assumptions(reader: Reader, triangles: list[Row]) -> list[str]:
    sentences = []
    if any("case" in each.basis and "booked" not in each.basis for each in triangles):
        sentences.append(
            "Incurred losses that hold case reserves alone give no booked reserve to judge. If "
            "yours include IBNR, set `incurred_includes_ibnr: true`."
        )
    if reader.setting("tail") == "none" and any(each.booked_reserve for each in triangles):
        sentences.append(
            "With `tail: none` the estimate ends at the triangle's last age and the booked reserve "
            "does not, so that looks more ample than it is."
        )
    return sentences


def backtest(reader: Reader) -> Conclusion | None:
    """Say how the recommended reserve did on the data's own history."""
    found = reader.row(BACKTEST)
    if found is None:
        return None
    return Conclusion(
        f"In the backtest, the 90% range held {found.covered:,} of "
        f"{counted(found.cases, 'outcome')} ({found.covered / found.cases:.0%}), for reliable "
        f"estimates made in {span(found.first, found.last)}.",
        [
            "Each estimate saw only the data up to its valuation. Outcomes of nearby years overlap "
            "and insurers share shocks, so they say less than as many independent ones would."
        ],
    )


# An older database has only the second, and one triangle often has only the first.
TOPICS = [
    Topic("recommended_reserves", unpaid, [backtest], is_optional=True, answer=answer),
    Topic("reserve_bias", bias, is_optional=True, answer=bias_answer),
]

SKIP_CAUSES = [
    Cause("lacks a premium", "An origin period has no premium.", "Add its earned premium."),
    Cause(
        "no link gives|no earlier payment gives|factor lacks|give no pattern",
        "A triangle gives no development factor at some age.",
        "Add older origin periods, or choose the factor in the input `selections`.",
    ),
    Cause(
        "are negative|lognormal needs|payments that are not zero",
        "Losses are negative or mostly zero, so a standard method has no range.",
        "Use the recommended range, or merge the book into a larger one.",
    ),
    Cause(
        "no losses valued|past their triangle's last age",
        "Some origin periods have no recent valuation.",
        "Add their latest losses, or set `valuation_date`.",
    ),
    Cause(
        "No beta is|is exact|fitted exactly|Several kinks|Every reserve is zero"
        "|Too few (observations|reserves)|Only one accident year",
        "An insurer's reserves are too few or too steady to test for bias.",
        "Add more years, or read the result for its line.",
    ),
]
