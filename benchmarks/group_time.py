"""Doubly robust group-time effects, beside those of differences and diff-diff."""

import time
import warnings
from collections.abc import Callable, Iterator
from importlib.metadata import version
from typing import TypeVar

import numpy as np
import pandas as pd
from diff_diff import CallawaySantAnna
from differences import ATTgt
from threadpoolctl import threadpool_limits

from benchmarks.timing import Comparison, best_of
from lossmart.catalog.spellings import seed_rows
from lossmart.law import estimate_group_time

_Result = TypeVar("_Result")

_COMPANIES, _YEARS = 1500, np.arange(1988, 2011)
_COVARIATES = ["size", "age", "hhi_state", "hhi_line"]


def comparisons() -> Iterator[Comparison]:
    panel = _balanced_panel()
    by_company = panel.set_index(["company_code", "year"])
    with_zeros = panel.assign(cohort=panel.cohort.fillna(0).astype(int))

    def ours() -> pd.Series:
        return estimate_group_time(panel, "y", covariates=_COVARIATES).group_time.estimate

    def by_differences() -> np.ndarray:
        formula = f"y ~ {' + '.join(_COVARIATES)}"
        fit = ATTgt(by_company, "cohort").fit(formula, est_method="dr", progress_bar=False)
        return fit.to_pandas().iloc[:, 0].to_numpy()

    def by_diff_diff() -> np.ndarray:
        model = CallawaySantAnna(estimation_method="dr")
        fit = model.fit(with_zeros, "y", "company_code", "year", "cohort", _COVARIATES)
        return np.array([cell["effect"] for _, cell in sorted(fit.group_time_effects.items())])

    seconds, found = _timed("Lossmart", 10, ours)
    task = f"Doubly robust effects: {len(panel):,} rows, {len(found)} comparisons, one thread"
    for name, fit in (("differences", by_differences), ("diff-diff", by_diff_diff)):
        peer_seconds, expected = _timed(name, 3, fit)
        gap = np.abs(found - expected).max()
        print(f"The estimates of {name} are within {gap:.1e} of Lossmart's.")
        # diff-diff's estimates differ from both others', so it is here only for its speed.
        if name == "differences" and not gap < 1e-6:
            raise AssertionError("The doubly robust effects are not the peer's.")
        yield Comparison(task, f"{name} {version(name)}", peer_seconds, seconds)


def _timed(name: str, runs: int, function: Callable[[], _Result]) -> tuple[float, _Result]:
    """Return the best time, and print the least CPU time, which a busy machine disturbs less."""
    spent = []

    def counted() -> _Result:
        started = time.process_time()
        result = function()
        spent.append(time.process_time() - started)
        return result

    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        found = best_of(runs, counted)
    print(f"Doubly robust effects by {name}: {min(spent):.3f} CPU seconds.")
    return found


def _balanced_panel() -> pd.DataFrame:
    """Draw a panel of the paper's size. Peers take an unbalanced one as repeated cross-sections."""
    rng = np.random.default_rng(0)
    laws = {row["state"]: int(row["adoption_year"]) for row in seed_rows("universal_demand_laws")}
    states = [row["state"] for row in seed_rows("states") if row["kind"] == "state"]
    companies = np.repeat(np.arange(_COMPANIES), len(_YEARS))
    panel = pd.DataFrame({"company_code": companies, "year": np.tile(_YEARS, _COMPANIES)})
    panel["domicile_state"] = rng.choice(states, _COMPANIES)[companies]
    panel["cohort"] = panel.domicile_state.map(laws)
    for name in _COVARIATES:
        levels = rng.normal(size=_COMPANIES)[companies] + 0.3 * panel.cohort.notna()
        panel[name] = levels + rng.normal(0, 0.2, len(panel))
    trends = 0.002 * panel["size"] * (panel.year - _YEARS[0])
    effects = 0.02 * (panel.year >= panel.cohort)
    return panel.assign(y=trends + effects + rng.normal(0, 0.05, len(panel)))
