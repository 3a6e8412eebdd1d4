"""How often the rating plan's 95% intervals hold what was planted."""

import numpy as np
import pandas as pd
import pytest

from lossmart.discounts.premiums.plan import fit_plan
from lossmart.discounts.premiums.study import factors_of
from tests.support.premiums import PLANTED, as_arrays, planted_book, settings_with

BOOKS = 500


def covered(seed, **planted):
    book, future = as_arrays(planted_book(seed, **planted))
    plan = fit_plan(book, settings_with(threads=1))
    found = {}
    for factor in factors_of(plan, 0.05):
        frequency, severity = PLANTED[factor.term]
        truth = {"frequency": frequency, "severity": severity, "loss": frequency * severity}
        found[factor.term, factor.measure] = factor.ci_low < truth[factor.measure] < factor.ci_high
    for forecast in plan.forecasts(future, 0.05):
        actual = future["loss" if forecast.measure == "loss" else "claim_count"].sum()
        found["next year", forecast.measure] = forecast.range_low < actual < forecast.range_high
    return found


@pytest.mark.simulation
@pytest.mark.parametrize(("years", "shock"), [(6, 0), (10, 0.08)])
def test_intervals_cover_92_to_98_percent(years, shock):
    books = [covered(seed, policies=2000, years=years, shock=shock) for seed in range(BOOKS)]
    shares = pd.DataFrame(books).mean()
    print(shares.round(3).to_string())
    assert np.all(shares.between(0.92, 0.98))
