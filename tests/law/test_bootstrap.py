"""The wild cluster bootstrap against a refit of every draw, with dummies for the effects."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lossmart.law import fit_law_regression
from tests.support.law import STATES, simulated_panel
from tests.support.regression import in_pyfixest

WEBB = [sign * np.sqrt(square) for sign in (-1, 1) for square in (0.5, 1, 1.5)]


def small_panel(states, seed=0):
    adoptions = dict(zip(STATES, [2002, 2003, 2004, 2002, 2003][: states // 2], strict=False))
    rng = np.random.default_rng(seed)
    panel = simulated_panel(rng, 12 * states, STATES[:states], adoptions, range(2000, 2006))
    # Then company effects do not lie within the clusters.
    panel.loc[(panel.company_code % 9 == 8) & (panel.year > 2002), "domicile_state"] = STATES[0]
    panel = panel.assign(law=1.0 * (panel.year >= panel.domicile_state.map(adoptions)))
    return panel.assign(is_mutual=panel.company_code % 2, y=panel.y + 0.02 * panel.law)


def refitted_p_value(panel, terms, effects, tested, values, null=0.0):
    dummies = pd.get_dummies(panel[effects].astype(str)) if effects else np.ones((len(panel), 1))
    design = np.column_stack([*(panel.eval(term) for term in terms), dummies]).astype(float)
    contrast = np.append(np.isin(terms, tested), np.zeros(dummies.shape[1]))
    inverse, y = np.linalg.pinv(design), panel.y.to_numpy()
    # Imposing the hypothesis by substitution: the first tested term is the null less the others.
    first = design[:, contrast.argmax()]
    restricted = design - np.outer(first, contrast)
    residuals = (y - null * first) - restricted @ np.linalg.lstsq(restricted, y - null * first)[0]
    members = pd.get_dummies(panel.domicile_state).to_numpy(float)
    weights = np.array(list(product(values, repeat=members.shape[1]))).T
    draws = np.column_stack(
        [y, (y - residuals)[:, None] + residuals[:, None] * (members @ weights)]
    )
    estimates = inverse @ draws
    scores = members.T @ ((contrast @ inverse)[:, None] * (draws - design @ estimates))
    t = np.abs(contrast @ estimates - null) / np.linalg.norm(scores, axis=0)
    return np.mean(t[1:] >= t[0] * (1 - 1e-10))


BY_FORM = ["law", "law * is_mutual", "is_mutual", "log_assets", "log_assets * is_mutual"]
STATE_YEAR = ["domicile_state", "year"]


@pytest.mark.parametrize(("states", "values"), [(12, [-1, 1]), (5, WEBB)], ids=["signs", "Webb"])
@pytest.mark.parametrize(
    ("specification", "term", "terms", "effects", "tested"),
    [
        ("pooled", "law", ["law", "log_assets"], [], ["law"]),
        ("baseline", "law", ["law", "log_assets"], STATE_YEAR, ["law"]),
        ("company_effects", "law", ["law", "log_assets"], ["company_code", *STATE_YEAR], ["law"]),
        ("by_form", "law_x_mutual", BY_FORM, STATE_YEAR, BY_FORM[1:2]),
        ("by_form", "law_mutual_total", BY_FORM, STATE_YEAR, BY_FORM[:2]),
    ],
)
def test_it_equals_a_refit_of_every_pattern(
    states, values, specification, term, terms, effects, tested
):
    panel = small_panel(states)
    found = fit_law_regression(panel, "y", specification).effects.loc[term]
    arguments = panel, terms, effects, tested, values
    assert found.bootstrap_p_value == found.p_value_bootstrap == refitted_p_value(*arguments)
    step = 1e-5 * found.std_error_clustered
    for end, inward in ((found.ci_low, step), (found.ci_high, -step)):
        inside, outside = (refitted_p_value(*arguments, end + shift) for shift in (inward, -inward))
        assert outside <= 0.05 < inside


def test_random_draws_agree_with_wildboottest():
    panel = simulated_panel(np.random.default_rng(3), 200).astype({"law": float})
    numbered = panel.assign(state=pd.factorize(panel.domicile_state)[0])
    peer = in_pyfixest("y ~ law + log_assets | state + year", numbered, "state")
    expected = peer.wildboottest(param="law", reps=9999, seed=1, parallel=False)["Pr(>|t|)"]
    found = [
        fit_law_regression(panel, "y", seed=s).effects.bootstrap_p_value["law"] for s in (1, 2)
    ]
    assert found[0] != found[1]
    # Four standard errors of the difference between two such shares.
    np.testing.assert_allclose(
        found, expected, atol=4 * np.sqrt(2 * expected * (1 - expected) / 9999)
    )


@settings(max_examples=15)
@given(
    st.integers(0, 1000),
    st.sampled_from([7, 20]),
    st.sampled_from([1e-6, -1, 1e9]),
    st.floats(-1, 1),
)
def test_the_interval_follows_the_unit_and_an_added_effect(seed, states, unit, effect):
    panel = small_panel(states, seed)
    changed = panel.assign(y=unit * (panel.y + effect * panel.law)).iloc[::-1]
    before, after = (
        fit_law_regression(rows, "y", draws=199).effects.loc["law"] for rows in (panel, changed)
    )
    ends = sorted([after.ci_low / unit - effect, after.ci_high / unit - effect])
    assert ends[0] <= before.estimate <= ends[1]
    np.testing.assert_allclose(ends, [before.ci_low, before.ci_high], atol=1e-7)
    assert after.bootstrap_p_value <= 0.05 or after.ci_low <= 0 <= after.ci_high
