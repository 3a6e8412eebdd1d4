"""Fit scipy's distributions to one state-line, and test the best of them in every state."""

import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, stats

from lossmart.catalog.analyses.diversification import DiversificationSettings
from lossmart.numerics.arrays import Floats

# Their densities are integrals or long recursions, and one fit can take hours.
_TOO_SLOW = ("levy_stable", "studentized_range", "kstwo")


@dataclass(frozen=True)
class FitTest:
    state: str
    observations: int
    bins: int
    degrees_of_freedom: int
    statistic: float | None = None
    p_value: float | None = None


@dataclass(frozen=True)
class Trial:
    distribution: str
    observations: int
    reason: str | None = None
    rank: int = 0
    parameter_names: tuple[str, ...] = ()
    parameters: tuple[float, ...] = ()
    free_parameters: int = 0
    log_likelihood: float = np.nan
    squared_error: float = np.nan
    #: Only the best has these.
    tests: tuple[FitTest, ...] = ()


def try_distributions(
    ratios: pd.DataFrame, chosen: pd.DataFrame, settings: DiversificationSettings
) -> list[Trial]:
    """Fit and rank distributions on the positive loss ratios of the chosen state and line."""
    if chosen.empty:
        return []
    state, line = chosen.state.iloc[0], chosen.line.iloc[0]
    in_line = ratios[(ratios.line == line) & (ratios.state != "all") & (ratios.loss_ratio > 0)]
    samples = {
        key: np.sort(values.to_numpy()) for key, values in in_line.groupby("state").loss_ratio
    }
    edges = np.linspace(0, settings.histogram_limit, settings.histogram_bins + 1)[1:]
    # An optimiser's steps stray outside the support, and each result is checked anyway.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        trials = []
        for name in _names(settings.loss_distributions):
            if name in _TOO_SLOW and name not in settings.loss_distributions:
                reason = "It can take hours. Name it, to fit it."
                trials.append(Trial(name, len(samples[state]), reason))
            else:
                trials.append(_fit(name, samples[state], edges))
        fitted = sorted((t for t in trials if not t.reason), key=lambda t: t.squared_error)
        ranked = [replace(trial, rank=rank) for rank, trial in enumerate(fitted, 1)]
        if ranked:
            tests = (
                _chi_squared(ranked[0], key, sample, key == state, settings.min_expected_count)
                for key, sample in samples.items()
            )
            ranked[0] = replace(ranked[0], tests=tuple(tests))
    return ranked + [trial for trial in trials if trial.reason]


def _names(given: tuple[str, ...]) -> list[str]:
    every = {name for name, found in vars(stats).items() if isinstance(found, stats.rv_continuous)}
    return sorted(every if "all" in given else set(given))


def _fit(name: str, sample: Floats, edges: Floats) -> Trial:
    family = getattr(stats, name)
    names = (*(family.shapes or "").replace(",", " ").split(), "loc", "scale")
    # With a free lower end, the likelihood of such a family grows without bound at the least value.
    fixed = {"floc": 0} if family.a == 0 else {}
    free_parameters = len(names) - len(fixed)
    if len(np.unique(sample.round(12))) <= free_parameters:
        return Trial(name, len(sample), "It has a parameter for every distinct loss ratio.")
    try:
        parameters = tuple(map(float, family.fit(sample, optimizer=_simplex, **fixed)))
        log_likelihood = float(family.logpdf(sample, *parameters).sum())
        expected = np.diff(family.cdf(edges, *parameters), prepend=0, append=1)
    except (ArithmeticError, RuntimeError, TypeError, ValueError) as error:
        return Trial(name, len(sample), f"scipy could not fit it: {str(error).rstrip('.')}.")
    counts = np.diff(np.searchsorted(sample, edges * (1 - 1e-12)), prepend=0, append=len(sample))
    squared_error = float(np.square(counts / len(sample) - expected).sum())
    if not np.isfinite([*parameters, log_likelihood, squared_error]).all():
        return Trial(name, len(sample), "Its likelihood is not finite at the best fit found.")
    return Trial(
        name,
        len(sample),
        parameter_names=names,
        parameters=parameters,
        free_parameters=free_parameters,
        log_likelihood=log_likelihood,
        squared_error=squared_error,
    )


def _simplex(objective: Any, start: Floats, args: tuple[Any, ...] = (), disp: int = 0) -> Floats:
    """Run scipy's own search twice, since it often stalls short of the maximum."""
    for _ in range(2):
        start = optimize.fmin(objective, start, args, disp=disp)
    return start


def _chi_squared(
    best: Trial, state: str, sample: Floats, is_fitted: bool, min_expected: int
) -> FitTest:
    # Moore's rule for the number of bins, as far as each still expects enough.
    bins = min(len(sample) // min_expected, int(np.ceil(2 * len(sample) ** 0.4)))
    estimated = best.free_parameters if is_fitted else 0
    test = FitTest(state, len(sample), bins, bins - 1 - estimated)
    if test.degrees_of_freedom < 1:
        return test
    ranks = getattr(stats, best.distribution).cdf(sample, *best.parameters)
    counts, _ = np.histogram(ranks, bins, range=(0, 1))
    expected = len(sample) / bins
    statistic = float(np.square(counts - expected).sum() / expected)
    p_value = float(stats.chi2.sf(statistic, test.degrees_of_freedom))
    return replace(test, statistic=statistic, p_value=p_value)
