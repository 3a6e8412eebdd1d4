"""The shared regression routine, on unbalanced panels with gaps and singletons."""

import numpy as np
import pandas as pd
import pytest

from lossmart import NotEstimableError
from lossmart.numerics.fixed_effects import fit_fixed_effects
from tests.support.regression import in_pyfixest


def random_panel(seed, rows=400):
    rng = np.random.default_rng(seed)
    firm, year = rng.integers(120, size=rows), rng.integers(9, size=rows)
    x, z = rng.normal(size=(2, rows)) + firm % 5
    y = x - 2 * z + np.sin(firm) + year + rng.normal(size=rows) * (1 + np.abs(x))
    frame = pd.DataFrame({"firm": firm, "state": firm % 17, "year": year, "x": x, "z": z, "y": y})
    return frame.assign(z=frame.z.mask(rng.random(rows) < 0.05))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("effects", "cluster"),
    [
        (["firm", "year"], "firm"),
        (["firm", "year"], "state"),
        (["state", "year"], "firm"),
        (["year"], "state"),
    ],
)
def test_it_equals_pyfixest(seed, effects, cluster):
    frame = random_panel(seed)
    found = fit_fixed_effects(frame, "y", ["x", "z"], effects, cluster)
    expected = in_pyfixest(f"y ~ x + z | {' + '.join(effects)}", frame, cluster)
    np.testing.assert_allclose(found.estimates, expected.coef(), rtol=1e-8)
    np.testing.assert_allclose(found.std_errors, expected.se(), rtol=1e-6)
    assert found.r_squared_within == pytest.approx(expected._r2_within)


def test_a_term_that_the_effects_or_other_terms_explain_is_named():
    frame = random_panel(0).eval("age = year - firm / 7").eval("twice = 2 * x + year")
    found = fit_fixed_effects(frame, "y", ["x", "age", "twice", "z"], ["firm", "year"], "firm")
    assert (found.terms, found.lost_terms) == (("x", "z"), ("age", "twice"))
    plain = fit_fixed_effects(frame, "y", ["x", "z"], ["firm", "year"], "firm")
    np.testing.assert_allclose(found.std_errors, plain.std_errors)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("y = year + firm", "explain all of y"),
        ("y = 3 * x", "no error to measure"),
        ("x = 0", "explain every term"),
        ("firm = 1", "Fewer than two clusters"),
    ],
)
def test_a_degenerate_panel_is_refused(change, message):
    with pytest.raises(NotEstimableError, match=message):
        fit_fixed_effects(random_panel(0).eval(change), "y", ["x"], ["firm", "year"], "firm")
