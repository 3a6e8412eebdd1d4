"""The best mix against closed forms and another solver, and the limits that a user gives."""

import re

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from lossmart.diversification import optimize_mix
from lossmart.diversification.mix import least_risk_shares
from lossmart.errors import LossmartError, NotEstimableError
from tests.support.commands import CHECKOUT
from tests.support.forms import read_input
from tests.support.market import PART, Year, loss_ratios, market_models, random_page

PAGE = random_page(2, 40)


def by_slsqp(covariances, start, low, high, margins, floor):
    found = minimize(
        lambda shares: shares @ covariances @ shares,
        start,
        jac=lambda shares: 2 * covariances @ shares,
        method="SLSQP",
        bounds=list(zip(low, high, strict=True)),
        constraints=[
            {"type": "eq", "fun": lambda shares: shares.sum() - 1},
            {"type": "ineq", "fun": lambda shares: shares @ margins - floor},
        ],
        options={"ftol": 1e-14, "maxiter": 500},
    )
    # 8 means that it can find no lower point, which happens where one mix alone is allowed.
    assert found.status in (0, 8)
    return found.x


def limited(*limits, **settings):
    rows = pd.DataFrame(limits, columns=["limit_type", "insurer_id", "state", "line", "value"])
    return market_models(PAGE, mix_limits=rows, mix_backtest_books=0, **settings)


def test_independent_state_lines_are_held_in_inverse_to_their_variance():
    risks = np.array([0.1, 0.2, 0.4])
    mix = optimize_mix([1, 1, 0], risks, np.eye(3))
    np.testing.assert_allclose(mix.shares, risks**-2 / (risks**-2).sum(), atol=1e-8)
    assert mix.risk_after == pytest.approx((risks**-2).sum() ** -0.5)
    assert mix.margin_after is None


@pytest.mark.parametrize("seed", range(20))
def test_the_mix_meets_its_limits_and_no_other_solver_finds_less_risk(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(2, 12)
    # With few rows the matrix is singular, as a clipped one is.
    correlations = np.corrcoef(rng.normal(size=(size, 8)) + rng.normal(size=8))
    shares, risks, margins = rng.dirichlet(np.ones(size)), *rng.uniform(0.1, 0.6, (2, size))
    low, high = shares * rng.random(size), np.minimum(shares * (1 + rng.random(size)), 1)
    mix = optimize_mix(
        shares, risks, correlations, min_shares=low, max_shares=high, margins=margins
    )
    covariances = correlations * np.outer(risks, risks)
    other = by_slsqp(covariances, shares, low, high, margins, shares @ margins)
    assert mix.risk_after == pytest.approx((other @ covariances @ other) ** 0.5, rel=1e-6)
    assert mix.shares.between(low - 1e-12, high + 1e-12).all()
    assert mix.shares.sum() == pytest.approx(1, abs=1e-9)
    assert mix.margin_after >= mix.margin_before - 1e-9


def test_a_binding_limit_is_met_to_the_last_digit():
    shares = optimize_mix([3, 1, 1], [0.2, 0.2, 0.4], np.eye(3), max_shares=[1, 0.3, 1]).shares
    assert shares[1] == 0.3
    np.testing.assert_allclose(shares, [0.56, 0.3, 0.14], rtol=1e-13)


def test_a_floor_that_only_the_present_mix_meets_keeps_it():
    mix = optimize_mix([3, 1], [0.5, 0.1], np.eye(2), max_shares=[0.75, 1], margins=[0.3, 0.1])
    np.testing.assert_allclose(mix.shares, [0.75, 0.25], atol=1e-7)


def test_labelled_limits_are_matched_by_label():
    premiums, caps = pd.Series({"a": 3, "b": 1}), pd.Series({"b": 0.3, "a": 1})
    shares = optimize_mix(premiums, [0.2, 0.2], np.eye(2), max_shares=caps).shares
    assert shares.to_dict() == pytest.approx({"a": 0.7, "b": 0.3})


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        ({"max_shares": 0.3}, NotEstimableError, "between 0.0% and 90.0%"),
        ({"min_shares": [0.5, 0, 0], "max_shares": 0.4}, NotEstimableError, "least share is above"),
        ({"margins": [0.1, 0.2, 0], "min_margin": 0.3}, NotEstimableError, "at most 20.0%"),
        ({"min_margin": 0.1}, LossmartError, "needs margins"),
        ({"max_shares": 30}, LossmartError, "from 0 to 1"),
        ({"margins": [0.1, 0.2]}, LossmartError, "one for each of 3"),
        ({"correlations": 1.9 * np.eye(3) - 0.9}, LossmartError, "no valid matrix"),
    ],
)
def test_impossible_limits_name_their_cause(given, error, words):
    with pytest.raises(error, match=words):
        optimize_mix(
            **{"premiums": [1, 1, 1], "risks": [1, 1, 1], "correlations": np.eye(3)} | given
        )


def test_the_table_and_its_backtest_equal_plain_pandas():
    models, ratios, trials = market_models(PAGE), loss_ratios(PAGE), []
    found = models["best_mix"].set_index(["insurer_id", *PART]).weight_after
    tried = models["mix_trials"].query("year == 2007").set_index("insurer_id")
    year, earlier = Year(ratios, 2007), ratios.query("2002 <= year < 2007")

    def by_part(statistic):
        own = earlier.groupby(PART).apply(statistic).reindex(year.risks.index)
        whole = earlier.groupby("line").apply(statistic)[year.risks.index.get_level_values("line")]
        return own.where(year.observations >= 5, whole.to_numpy())

    margins = by_part(lambda rows: 1 - rows.losses.sum() / rows.premiums.sum())
    means = by_part(lambda rows: rows.loss_ratio[~rows.is_outlier].mean())
    covariances = year.shrunk() * np.outer(year.risks, year.risks)
    for insurer in tried.index:
        shares = year.books[insurer]
        own, gains = covariances.loc[shares.index, shares.index].to_numpy(), margins[shares.index]
        best = by_slsqp(own, shares, 0.8 * shares, 1.2 * shares, gains, shares @ gains)
        np.testing.assert_allclose(found[insurer][shares.index], best, atol=1e-5)
        outcome = ratios[(ratios.insurer_id == insurer) & (ratios.year == 2007)].set_index(PART)
        strays = (outcome.loss_ratio - means)[shares.index]
        trials.append(
            [abs(shares @ strays), abs(best @ strays), (shares - best) @ outcome.loss_ratio]
        )
    assert len(trials) > 15
    np.testing.assert_allclose(
        tried[["stray_before", "stray_after", "margin_change"]], trials, atol=1e-5
    )


def test_the_most_particular_limit_stands_and_only_a_named_state_line_is_entered():
    models = limited(
        ("max_change", None, None, None, 0.5),
        ("max_change", None, None, "homeowners", 0.0),
        ("max_change", "G1", None, None, 0.1),
        ("entry_share", "G1", "WI", "Surety", 0.03),
        ("expected_loss_ratio", None, "WI", "Surety", 0.1),
        ("expense_ratio", None, None, None, 0.25),
        ("min_margin", "G1", None, None, -0.5),
        ("max_share", "G2", None, None, 0.001),
        ("max_share", None, "AK", None, 0.1),
    )
    mix = models["best_mix"]
    held, entered = mix[mix.weight_before > 0], mix[mix.weight_before == 0]
    change = np.where(held.insurer_id == "G1", 0.1, np.where(held.line == "Homeowners", 0, 0.5))
    np.testing.assert_allclose(held.min_share, held.weight_before * (1 - change))
    assert mix.weight_after.between(mix.min_share - 1e-12, mix.max_share + 1e-12).all()
    assert entered[["insurer_id", "state", "line", "max_share"]].to_numpy().tolist() == [
        ["G1", "WI", "Surety", 0.03]
    ]
    assert entered.expected_margin.item() == pytest.approx(0.65)
    assert entered.weight_after.item() > 0.001
    summary = models["best_mix_summary"].set_index("insurer_id")
    assert summary.min_margin["G1"] == -0.5
    assert (summary.margin_after >= summary.min_margin - 1e-8).all()

    skips = models["diversification_skips"].query("subject == 'best_mix'").set_index("scope_id")
    assert "G2" not in summary.index
    assert "least share is above" in skips.reason["G2"]
    assert "speaks of no book" in skips.reason["mix_limits: limits.csv, line 10"]


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        (("max_share", None, None, None, 30), "a share must lie from 0 to 1"),
        (("max_share", None, None, None, None), "it needs a value"),
        (("max_share", None, None, "Homeowner", 0.3), '"Homeowner" is none of the 23 lines'),
        (("max_share", "1", None, None, 0.3), 'no insurer has the id "1"'),
        (("min_margin", None, "WI", None, 0.1), "holds for a whole book"),
        (("max_change", None, None, None, 0.3), "another row gives this limit a different value"),
    ],
)
def test_a_faulty_limit_names_its_line(limit, words):
    models = limited(("max_change", None, None, None, 0.1), limit)
    with pytest.raises((duckdb.Error, LossmartError), match=f"limits.csv, line [23]: .*{words}"):
        models.ref("given_mix_limits")


def test_the_manuals_limits_are_read(tmp_path):
    manual = (CHECKOUT / "docs/inputs.md").read_text()
    (text,) = re.findall(r"```csv\n(limit_type.*?)```", manual, re.DOTALL)
    rows = read_input(tmp_path, "mix_limits", text).kept("limit_type", "state", "line", "value")
    assert len(rows) == 6
    assert ("max_change", None, None, 0.1) in rows
    assert ("max_share", "FL", "Homeowners", 0.04) in rows


@pytest.mark.parametrize("seed", range(20))
def test_the_last_digits_of_the_data_do_not_move_a_mix_whose_margins_are_close(seed):
    rng = np.random.default_rng(seed)
    covariances, margins = np.diag([0.01, 0.04]), 0.3 + np.array([0, rng.uniform(1e-4, 1e-3)])
    limits, floor = (np.full(2, 0.2), np.full(2, 0.9)), margins @ [0.5, 0.5]
    found = least_risk_shares(covariances, *limits, margins, floor)
    assert found == pytest.approx([0.5, 0.5], abs=2e-12)
