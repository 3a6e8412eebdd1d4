"""The bias of past reserves in words. The regression never appears without hindsight."""

from lossmart.report.findings.bias_limits import case_reserve_warnings, why_untested
from lossmart.report.findings.conclusions import Answer, Conclusion
from lossmart.report.reader import Reader, Row
from lossmart.report.wording import counted, span

_INDUSTRY = "scope = 'industry' and specification = 'no_intercept'"


def bias(reader: Reader) -> Conclusion | None:
    """Say whether the industry's reserves were too high or too low."""
    hindsight = _hindsight(reader)
    regression = reader.row_if_present(f"""
        select
            median(beta) as beta, min(report_year) as first, max(report_year) as last,
            count(jackknife_ci_low) as years,
            count(*) filter (jackknife_ci_high < 1) as below,
            count(*) filter (jackknife_ci_low > 1) as above
        from reserves.reserve_bias where {_INDUSTRY} and beta is not null
        having count(*) > 0
    """)
    if hindsight:
        text = _in_hindsight(hindsight)
    elif regression:
        lag = reader.setting("outcome_lag") or "many"
        text = (
            "Hindsight is not available, so whether reserves were too high cannot be checked. It "
            f"needs losses as they stood {lag} years after the accident."
        )
    else:
        return why_untested(reader)
    warnings = case_reserve_warnings(reader)
    if not regression:
        return Conclusion(text, ["The regression was not estimated."], warnings)
    if reader.rows_if_present(
        "from reserves.reserve_scopes where scope = 'industry' and insurers = 1"
    ):
        reason = (
            "The data holds one insurer. There single claims move the reserve, so the regression's "
            "beta is far too low as a rule, and its verdict is not given."
        )
        return Conclusion(text, [reason], warnings)
    details = [
        _by_regression(regression, reader.confidence),
        *_tests(reader),
        "The regression assumes that reserves ignore the year's surprises. Real reserves do "
        "not, so it overstates the bias, and its intervals are too narrow. Hindsight comes "
        "late, and mixes bias with luck.",
    ]
    return Conclusion(text, details, warnings)


def bias_answer(reader: Reader) -> Answer | None:
    """Answer with hindsight, where there is no estimate of unpaid claims."""
    found = _hindsight(reader)
    if found is None:
        return None
    return Answer(
        f"In hindsight, claims cost ${found.beta:.2f} for each dollar booked, in the median year.",
        f"Over {counted(found.years, 'year')} that ranged from ${found.low:.2f} to "
        f"${found.high:.2f}, and it mixes bias with luck.",
        "Compare the lines and insurers in the report.",
    )


def _hindsight(reader: Reader) -> Row | None:
    # Medians: the last years of a run-off hold tiny reserves, and their wild betas swamp a mean.
    return reader.row_if_present("""
        select
            median(hindsight_beta) as beta, min(hindsight_beta) as low, max(hindsight_beta) as high,
            count(*) as years, min(report_year) as first, max(report_year) as last,
            count(*) filter (hindsight_beta < 1) as too_high
        from reserves.reserve_hindsight
        where scope = 'industry' and booked_reserve > 0 and hindsight_beta is not null
        having count(*) > 0
    """)


def _in_hindsight(found: Row) -> str:
    cost = round(found.beta, 2)
    verdict = "about right"
    if cost != 1:
        verdict = "too high" if cost < 1 else "too low"
    if found.years == 1:
        return (
            f"In hindsight, reserves were {verdict} in {found.first}, the one year that has run "
            f"off: claims cost ${cost:.2f} for each dollar booked."
        )
    return (
        f"In hindsight, reserves were {verdict} in the median year: claims cost ${cost:.2f} for "
        f"each dollar booked. From {found.first} to {found.last} that ranged from "
        f"${found.low:.2f} to ${found.high:.2f}, and was under a dollar in {found.too_high} of "
        f"{found.years} years."
    )


def _by_regression(found: Row, confidence: str) -> str:
    intervals = (
        f"Its {confidence} interval lies below 1 in {found.below} of "
        f"{counted(found.years, 'year')}, and above 1 in {found.above or 'none'}."
        if found.years
        else "No year has an interval."
    )
    return (
        f"The regression puts beta, the expected reserve over the booked one, at {found.beta:.2f} "
        f"in the median year ({span(found.first, found.last)}). {intervals}"
    )


def _tests(reader: Reader) -> list[str]:
    tests = reader.rows_if_present(f"""
        select test, is_rejected, bootstrap_p_value from reserves.reserve_tests
        where {_INDUSTRY} and is_rejected is not null and bootstrap_p_value is not null
    """)
    sentences = [
        f"The test of no bias {'rejects' if test.is_rejected else 'does not reject'} "
        f"(bootstrap p = {test.bootstrap_p_value:.3g})."
        for test in tests
        if test.test == "wald"
    ]
    if of_form := [test.is_rejected for test in tests if test.test.startswith("icm_")]:
        sentences.append(
            f"The regression's form is rejected by {sum(of_form)} of "
            f"{counted(len(of_form), 'test')}, so distrust its betas."
            if any(of_form)
            else "No test rejects the regression's form."
        )
    return [" ".join(sentences)] if sentences else []
