"""The rating plan's fits on a million policy-years, beside plain regressions on the same rows."""

from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm
from glum import GeneralizedLinearRegressor
from threadpoolctl import threadpool_limits

from benchmarks.timing import Comparison, best_of
from lossmart.discounts.premiums.frequency import FrequencyFitter
from lossmart.discounts.premiums.plan import fit_plan
from lossmart.discounts.premiums.severity import SeverityFitter
from tests.support.premiums import PRICED_YEAR, as_arrays, planted_book, settings_with

POLICIES = 166_667


def write_book(folder: Path) -> None:
    """With 50 territories and a sum insured, nearly every policy has ratings of its own."""
    rows = planted_book(0, POLICIES).query("year < @PRICED_YEAR")
    random = np.random.default_rng(0)
    rows = rows.assign(
        earned_premium=2000,
        rating_territory=np.char.add("T", random.integers(0, 50, POLICIES).astype(str))[
            rows.policy_id
        ],
        rating_log_value=random.normal(10, 1, POLICIES).round(5)[rows.policy_id],
    )
    folder.mkdir()
    rows.round({"incurred_loss": 2}).to_csv(folder / "policy_years.csv", index=False)


def comparisons() -> Iterator[Comparison]:
    panel = planted_book(0, POLICIES)
    book, settings = as_arrays(panel)[0], settings_with(threads=1)
    rows = panel[panel.year < PRICED_YEAR]
    columns = [1, rows.rating_area == "city", rows.rating_area == "farm", rows.rating_age / 10 - 4]
    terms = pd.DataFrame(dict(enumerate([*columns, rows.year - PRICED_YEAR]))).to_numpy(float)
    claims = rows.claim_count.to_numpy()
    is_paid = claims > 0
    sizes = rows.incurred_loss.to_numpy()[is_paid] / claims[is_paid]

    def by_statsmodels() -> np.ndarray:
        gamma = sm.families.Gamma(sm.families.links.Log())
        counts = sm.GLM(claims, terms, sm.families.Poisson()).fit()
        amounts = sm.GLM(sizes, terms[is_paid], gamma, var_weights=claims[is_paid]).fit()
        return counts.params + amounts.params

    def by_glum() -> np.ndarray:
        counts, amounts = (
            GeneralizedLinearRegressor(family=name, alpha=0, fit_intercept=False, gradient_tol=1e-6)
            for name in ("poisson", "gamma")
        )
        counts.fit(terms, claims)
        return counts.coef_ + amounts.fit(terms[is_paid], sizes, claims[is_paid]).coef_

    def plain() -> np.ndarray:
        counts = FrequencyFitter(book, settings).poisson()
        return counts + SeverityFitter(book, settings, None).plain()

    with threadpool_limits(1):
        plain_seconds, ours = best_of(3, plain)
        plan_seconds, _ = best_of(3, lambda: fit_plan(book, settings))
        for name, fit in (("statsmodels", by_statsmodels), ("glum", by_glum)):
            seconds, theirs = best_of(2, fit)
            np.testing.assert_allclose(ours, theirs, atol=1e-4)
            peer = f"{name} {version(name)}, Poisson and gamma"
            yield Comparison(f"Plain regressions: {len(rows):,} rows", peer, seconds, plain_seconds)
            yield Comparison("  the whole plan, with errors", peer, seconds, plan_seconds)
