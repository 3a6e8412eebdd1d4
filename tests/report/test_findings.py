"""The sentences' numbers, against pandas, and their wording, against edited results."""

import pytest
from scipy import stats

from lossmart.report.findings import (
    device_prices,
    discounts,
    diversification,
    law,
    reserves,
    telematics,
)
from lossmart.report.html.sections import quality
from lossmart.report.reader import Reader

BIAS = ("reserves", reserves.bias)
RATES = ("telematics", telematics.rates)
PRICES = ("telematics", device_prices.recommended)
PREMIUMS = ("telematics", telematics.premiums)
MARKET = ("diversification", diversification.market)
RETURNS = ("diversification", diversification.returns)
LAW = ("law", law.effects)
COURSES = ("discounts", discounts.courses)
CLAIMS = ("discounts", discounts.claims_model)
OVERALL = ("discounts", discounts.overall_discount)
READING = ("quality", quality.rows_read)


def said(session, finding):
    analysis, find = finding
    found = find(Reader(session, analysis))
    return " ".join([found.text, *found.details, *found.warnings]).replace("\N{MINUS SIGN}", "-")


def table(session, name, condition=None):
    frame = session.sql(f"from {name}").df()
    return frame.query(condition) if condition else frame


def test_reserves_give_hindsight_before_the_regression(session):
    hindsight = table(session, "reserves.reserve_hindsight", "scope == 'industry'").hindsight_beta
    fit = table(
        session, "reserves.reserve_bias", "scope == 'industry' and specification == 'no_intercept'"
    )

    text = said(session, BIAS)
    assert text.startswith(
        f"In hindsight, reserves were too high in the median year: claims cost "
        f"${hindsight.median():.2f}"
    )
    assert f"from ${hindsight.min():.2f} to ${hindsight.max():.2f}" in text
    assert f"under a dollar in {(hindsight < 1).sum()} of {len(hindsight)} years" in text
    assert f"at {fit.beta.median():.2f} in the median year" in text
    assert f"below 1 in {(fit.jackknife_ci_high < 1).sum()} of {len(fit)} years" in text


@pytest.mark.parametrize("level", [0.05, 0.1])
def test_telematics_gives_both_rates_at_the_level_of_the_build(session, level):
    session.execute(
        "update audit.build set settings = json_merge_patch(settings, ?)",
        [f'{{"significance_level": {level}}}'],
    )
    devices = table(session, "telematics.device_rates")
    score = table(session, "telematics.running_class_scores", "clustering == 'state'").iloc[0]
    low, high = stats.norm.interval(
        1 - level, score.deviance_less_flat, score.deviance_less_flat_std_error
    )

    text = said(session, RATES)
    running, papers = devices.running_relativity, devices.relativity
    assert f"devices have {running.min():.2f} to {running.max():.2f} times" in text
    assert f"{papers.min():.2f} to {papers.max():.2f} times the fleet's rate. It is biased" in text
    assert f"{1 - level:.0%} interval {low:+.1f} to {high:+.1f}" in text
    assert f"{len(table(session, 'telematics.trips'))} trips" in text


def test_premiums_give_their_range(session):
    prices = table(session, "telematics.device_premiums").loss_per_mile

    assert f"${prices.min():.2f} to ${prices.max():.2f} a mile" in said(session, PREMIUMS)


def test_the_risk_shed_is_one_less_the_risk_kept(session):
    books = table(session, "diversification.insurer_diversification", "year == year.max()")
    kept = (books.portfolio_risk_shrunk / books.undiversified_risk).median()
    low, high = books.diversification_ratio_shrunk.quantile([0.25, 0.75])

    text = said(session, MARKET)
    assert f"In {books.year.max()}, the median of {len(books)} insurers shed {1 - kept:.0%}" in text
    assert f"middle half had {low:.2f} to {high:.2f}" in text
    assert f"the median is {books.diversification_ratio.median():.2f}" in text


def test_returns_are_in_percentage_points(session):
    fits = table(session, "diversification.performance_regressions")
    fit = fits.set_index(["outcome", "specification", "largest_percent", "term"]).loc[
        "roa", "full", 100, "diversification_ratio"
    ]
    estimate, low, high = 100 * fit[["estimate", "ci_low", "ci_high"]]

    assert f"{estimate:+.2f}, 95% interval {low:+.2f} to {high:+.2f}" in said(session, RETURNS)


@pytest.mark.parametrize(
    ("name", "condition"),
    [
        ("law_average_effects", "sample == 'all' and average == 'simple'"),
        ("law_effects", "specification == 'baseline' and term == 'law'"),
    ],
)
def test_the_law_is_judged_by_both_methods(session, name, condition):
    effects = table(session, f"law.{name}", condition).set_index("outcome")

    text = said(session, LAW)
    for risk in ("asset", "leverage", "underwriting"):
        estimate, low, high = effects.loc[f"{risk}_risk", ["estimate", "ci_low", "ci_high"]]
        verdict = "rose" if low > 0 else "did not clearly change"
        size = f"{estimate:+.4f}, 95% interval {low:+.4f} to {high:+.4f}"
        assert f"{risk} risk {verdict} ({size})" in text


def test_courses_leave_out_the_misleading_method(session):
    text = said(session, COURSES)
    for row in table(
        session, "discounts.course_effectiveness", "measure == 'frequency'"
    ).itertuples():
        sentence = (
            f"{row.course} course, riders had {row.estimate:.1%} fewer claims "
            f"(95% interval {row.ci_low:.1%} to {row.ci_high:.1%})"
        )
        assert (sentence in text) == (row.method != "rider_mean")


def test_the_overall_discount_names_its_scenario(session):
    scenario = table(session, "discounts.overall_discount").iloc[0]

    text = said(session, OVERALL)
    assert scenario.scenario in text
    assert (
        f"no discount for trained riders, and breaks even at {scenario.break_even_discount:.2%}"
        in text
    )


def test_data_quality_adds_up_the_files(session):
    session.execute("update audit.inputs set rows_rejected = 3")
    files = table(session, "audit.inputs")

    assert said(session, READING).startswith(
        f"Of {files.rows_read.sum():,} rows in {len(files)} files, {3 * len(files)} had to be"
    )


def estimated(name, estimate, low, high):
    return f"update {name} set estimate = {estimate}, ci_low = {low}, ci_high = {high}"


HINDSIGHT = "update reserves.reserve_hindsight set hindsight_beta ="
RUNNING = "update telematics.running_class_scores set deviance_less_flat ="
AGAINST_PRICE = "update telematics.device_scorecard set deviance_less_recommended ="
PRICE_SUMMARY = "update telematics.device_price_summary set"
RETURN_FITS = "diversification.performance_regressions"
AVERAGES = "law.law_average_effects"
EFFECTIVENESS = "discounts.course_effectiveness"


@pytest.mark.parametrize(
    ("finding", "edit", "wording"),
    [
        (BIAS, f"{HINDSIGHT} 1.2", "too low in the median year: claims cost $1.20"),
        (BIAS, f"{HINDSIGHT} 0.999", "about right"),
        (BIAS, f"{HINDSIGHT} null", "Hindsight is not available"),
        (BIAS, "delete from reserves.reserve_hindsight where report_year <> 2000", "one year"),
        (BIAS, "delete from reserves.reserve_bias", "The regression was not estimated"),
        (BIAS, "update reserves.reserve_tests set is_rejected = false", "does not reject"),
        (BIAS, "update reserves.reserve_scopes set insurers = 1", "holds one insurer"),
        (PRICES, f"{AGAINST_PRICE} -1", "predict claims worse than"),
        (PRICES, f"{AGAINST_PRICE} 0", "predict claims about as well as"),
        (PRICES, f"{AGAINST_PRICE} null", "could not be tested"),
        (
            PRICES,
            f"{PRICE_SUMMARY} is_flat = true, premium_per_mile = 0.05",
            "5.0 cents a mile for",
        ),
        (PRICES, f"{PRICE_SUMMARY} own_claims_weight = 1", "and a device's own claims"),
        (RATES, "select 1", "9 states because max_hidden_states allows no more"),
        (RATES, f"{RUNNING} -500", "predict better than"),
        (RATES, f"{RUNNING} 500", "predict worse than"),
        (RATES, f"{RUNNING} -1", "neither clearly better"),
        (RATES, f"{RUNNING} null", "could not be tested"),
        (RATES, "update telematics.device_rates set running_relativity = null", "no check"),
        (RATES, "update telematics.device_rates set is_simulated = true", "rest on simulated"),
        (RATES, "update telematics.hmm_selection set is_converged = false", "did not converge"),
        (PREMIUMS, "update telematics.premium_scores set gini_per_mile = 0.9", "losses better"),
        (PREMIUMS, "update telematics.premium_scores set gini_per_mile = -0.9", "losses worse"),
        (
            PREMIUMS,
            "update telematics.premium_scores set gini_per_mile_std_error = 0",
            "not be tested",
        ),
        (RATES, f"{RUNNING} -1, deviance_less_flat_std_error = 0", "could not be tested"),
        (RETURNS, estimated(RETURN_FITS, 0.02, 0.01, 0.03), "a higher return"),
        (RETURNS, estimated(RETURN_FITS, -0.02, -0.03, -0.01), "a lower return"),
        (RETURNS, estimated(RETURN_FITS, 0.02, -0.01, 0.05), "no clear link"),
        (
            LAW,
            estimated(AVERAGES, -2, -3, -1),
            "asset risk fell (-2.00, 95% interval -3.00 to -1.00)",
        ),
        (LAW, estimated(AVERAGES, 2, "null", "null"), "could not be tested (+2.00, no interval)"),
        (
            LAW,
            estimated(AVERAGES, 2, -1, "null"),
            "change (+2.00, 95% interval from -1.00, with no",
        ),
        (LAW, f"delete from {AVERAGES}", "Those are regression estimates"),
        (LAW, f"delete from {AVERAGES} where outcome = 'asset_risk'", "asset risk has no estimate"),
        (LAW, "update law.law_pre_trend_tests set p_value = 0.01", "doubt this for asset risk"),
        (
            LAW,
            "update law.law_breakdown set breakdown_magnitude = 0.5",
            "would overturn the result",
        ),
        (LAW, "update law.law_breakdown set breakdown_magnitude = 2.5", "trends part by 2.5 times"),
        (LAW, "update law.law_leave_one_out set estimate = -0.5", "is from -0.500 to -0.500"),
        (LAW, "update law.law_detectable_effects set detectable_effect = 2", "the time is 2.00"),
        (
            COURSES,
            estimated(EFFECTIVENESS, -0.2, -0.3, -0.1),
            "had 20.0% more claims (95% interval 10.0% to 30.0%)",
        ),
        (
            COURSES,
            estimated(EFFECTIVENESS, -0.1, -0.3, 0.05),
            "no clear difference: 10.0% more claims (95% interval -5.0% to 30.0%)",
        ),
        (COURSES, estimated(EFFECTIVENESS, 0.2, "null", "null"), "too few claims to judge"),
        (COURSES, f"update {EFFECTIVENESS} set matched_share = 0.2", "Only 20% of the basic"),
        (COURSES, f"delete from {EFFECTIVENESS}", "No course's effect was estimated"),
        (CLAIMS, "update discounts.inar_parameters set source = 'boundary'", "no carry-over"),
        (CLAIMS, "update discounts.inar_parameters set source = 'given'", "was not estimated"),
        (CLAIMS, "update discounts.inar_backtest set log_score_less_inar = -1", "over improves"),
        (CLAIMS, "update discounts.inar_backtest set log_score_less_inar = 1", "over worsens"),
        (
            OVERALL,
            "update discounts.overall_discount set best_discount = 0.03",
            "discount of 3.00%",
        ),
        (OVERALL, "update discounts.overall_discount set gains_at_the_limit = true", "still gains"),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else value[-30:],
)
def test_the_wording_follows_the_numbers(session, finding, edit, wording):
    session.execute(edit)

    assert wording in said(session, finding)
