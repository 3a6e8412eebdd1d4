"""Score several models' predictions of claims or losses that none of them has seen.

Every error comes from influences: what each cluster adds to a score, to first order. Clusters are
independent, so the variance of a score, or of a difference, is the sum of their squares. The fits
are taken as given.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Floats, Integers

Measure = Literal["frequency", "loss"]

_DECILES = 10
# Tweedie's power for losses: midway between the Poisson of counts and the gamma of amounts.
_LOSS_POWER = 1.5
# Rows that are alike must tie, whatever the last digit of their sums.
_DIGITS_OF_LOG_RATE = 10


@dataclass(frozen=True)
class Score:
    """A row of `policy_scorecard` or `device_scorecard`. See models/scorecards.md."""

    measure: Measure
    model: str
    is_recommended: bool
    holdout: str
    risks: int
    exposure: float
    actual: float
    expected: float
    balance: float
    balance_std_error: float
    gini: float
    gini_std_error: float
    gini_less_recommended: float
    gini_difference_std_error: float
    deviance: float
    deviance_std_error: float
    deviance_less_recommended: float
    deviance_difference_std_error: float


@dataclass(frozen=True)
class Lift:
    """A row of `policy_scorecard_lift` or `device_scorecard_lift`."""

    measure: Measure
    model: str
    decile: int
    exposure: float
    expected_rate: float
    actual_rate: float
    std_error: float


@dataclass(frozen=True)
class Scorecard:
    scores: tuple[Score, ...] = ()
    lift: tuple[Lift, ...] = ()

    def __add__(self, other: "Scorecard") -> "Scorecard":
        return Scorecard(self.scores + other.scores, self.lift + other.lift)


class _Rows(NamedTuple):
    actual: Floats
    exposure: Floats
    clusters: Integers
    folds: Integers


class _Estimate(NamedTuple):
    value: float
    #: One for each row.
    influences: Floats

    def less(self, other: "_Estimate") -> "_Estimate":
        with np.errstate(invalid="ignore"):
            return _Estimate(self.value - other.value, self.influences - other.influences)


def scorecard(
    actual: ArrayLike,
    predictions: Mapping[str, ArrayLike],
    exposure: ArrayLike,
    clusters: ArrayLike,
    *,
    measure: Measure,
    recommended: str,
    holdout: str,
    folds: ArrayLike | None = None,
) -> Scorecard:
    """Compute each model's balance, Gini index, deviance and lift, with their errors.

    Parameters
    ----------
    actual : array of shape (rows,)
        The claims or the losses, none below 0.
    predictions : mapping of names to arrays of shape (rows,)
        Each model's expected `actual` at the row's own exposure: a total, not a rate.
    exposure : array of shape (rows,)
        In years or miles, above 0.
    clusters : array of shape (rows,)
        The policy or device of each row. Rows of different clusters are independent.
    measure : {"frequency", "loss"}
        What `actual` holds. The deviance is Poisson for the first, and Tweedie for the second.
    recommended : str
        The model from which every model's difference is taken.
    holdout : str
        What was held out, such as `year 2007` or `5 folds`. It only labels the rows.
    folds : array of shape (rows,), optional
        Each row's fold. A fold's fit errs against that fold's own losses, so rows are ranked
        only within their fold.

    Returns
    -------
    Scorecard
        One score a model, and one lift a model and decile. Rows that tie share a decile, so a
        flat rate has one.

    Raises
    ------
    NotEstimableError
        If there are fewer than two clusters, or `actual` is 0 throughout.

    Examples
    --------
    >>> models = {"rated": [0.5, 1.5], "flat": [1, 1]}
    >>> labels = {"measure": "frequency", "recommended": "rated", "holdout": "year 2024"}
    >>> [score.gini for score in scorecard([0, 2], models, [1, 1], ["a", "b"], **labels).scores]
    [0.5, 0.0]
    """
    amounts = np.asarray(actual, dtype=float)
    rows = _Rows(
        amounts,
        np.asarray(exposure, dtype=float),
        _numbered(np.asarray(clusters)),
        _numbered(np.zeros(len(amounts)) if folds is None else np.asarray(folds)),
    )
    risks = int(rows.clusters.max(initial=-1)) + 1
    if risks < 2 or not amounts.any():
        raise NotEstimableError("A score needs two risks and a claim among those held out.")

    def with_error(estimate: _Estimate) -> tuple[float, float]:
        return estimate.value, _std_error(estimate.influences, rows.clusters)

    expected = {name: np.asarray(values, dtype=float) for name, values in predictions.items()}
    ranks = {name: _ranks(values, rows) for name, values in expected.items()}
    ginis = {name: _gini(ranks[name], rows) for name in expected}
    deviances = {name: _deviance(values, rows, measure) for name, values in expected.items()}
    scores = tuple(
        Score(
            measure,
            name,
            name == recommended,
            holdout,
            risks,
            float(rows.exposure.sum()),
            float(amounts.sum()),
            float(values.sum()),
            *with_error(_ratio(values, amounts)),
            *with_error(ginis[name]),
            *with_error(ginis[name].less(ginis[recommended])),
            *with_error(deviances[name]),
            *with_error(deviances[name].less(deviances[recommended])),
        )
        for name, values in expected.items()
    )
    lift = tuple(
        Lift(measure, name, *figures)
        for name, values in expected.items()
        for figures in _deciles(values, ranks[name], rows)
    )
    return Scorecard(scores, lift)


def _numbered(labels: NDArray[Any]) -> Integers:
    return np.unique(labels, return_inverse=True)[1].astype(np.int64)


def _std_error(influences: Floats, clusters: Integers) -> float:
    sums = np.bincount(clusters, influences)
    if len(sums) < 2 or not np.isfinite(sums).all():
        return np.nan
    return float(np.sqrt(sums @ sums * len(sums) / (len(sums) - 1)))


def _ratio(numerators: Floats, denominators: Floats) -> _Estimate:
    ratio = float(numerators.sum() / denominators.sum())
    with np.errstate(invalid="ignore"):
        return _Estimate(ratio, (numerators - ratio * denominators) / denominators.sum())


def _ranks(expected: Floats, rows: _Rows) -> Integers:
    """Number the distinct rates from the lowest, fold after fold."""
    with np.errstate(divide="ignore"):
        rates = _numbered(np.round(np.log(expected / rows.exposure), _DIGITS_OF_LOG_RATE))
    return _numbered(rows.folds * (rates.max() + 1) + rates)


def _below_less_above(values: Floats, ranks: Integers, folds: Integers) -> Floats:
    """Sum the values of each row's fold that rank below it, less those that rank above it."""
    by_rank, by_fold = np.bincount(ranks, values), np.bincount(folds, values)
    below = (by_rank.cumsum() - by_rank)[ranks] - (by_fold.cumsum() - by_fold)[folds]
    return np.asarray(2 * below + by_rank[ranks] - by_fold[folds])


def _gini(ranks: Integers, rows: _Rows) -> _Estimate:
    """Set each unit of loss against each unit of exposure, and ask which had the higher rate."""
    actual, exposure, _, folds = rows
    won_by_losses = actual * _below_less_above(exposure, ranks, folds)
    won_over_exposure = -exposure * _below_less_above(actual, ranks, folds)
    pairs_of_losses = actual * np.bincount(folds, exposure)[folds]
    pairs_of_exposure = exposure * np.bincount(folds, actual)[folds]
    pairs = pairs_of_losses.sum()
    gini = round(float(won_by_losses.sum() / pairs), 12) + 0.0
    won = won_by_losses + won_over_exposure
    return _Estimate(gini, (won - gini * (pairs_of_losses + pairs_of_exposure)) / pairs)


def _deviance(expected: Floats, rows: _Rows, measure: Measure) -> _Estimate:
    """Return the deviance of the rates, for each unit of exposure."""
    actual, rate = rows.actual / rows.exposure, expected / rows.exposure
    if measure == "frequency":
        halves = special.kl_div(actual, rate)
    else:
        low, high = 1 - _LOSS_POWER, 2 - _LOSS_POWER
        with np.errstate(divide="ignore", invalid="ignore"):
            cross = np.where(actual > 0, actual * rate**low / low, 0)
        halves = actual**high / (low * high) - cross + rate**high / high
    return _ratio(2 * halves * rows.exposure, rows.exposure)


def _deciles(
    expected: Floats, ranks: Integers, rows: _Rows
) -> Iterator[tuple[int, float, float, float, float]]:
    """Cut the rows into tenths of exposure, by the middle of the exposure that ties with each."""
    totals = np.bincount(rows.folds, rows.exposure)[rows.folds]
    middles = (1 + _below_less_above(rows.exposure, ranks, rows.folds) / totals) / 2
    deciles = np.ceil(np.round(middles * _DECILES, 9)).clip(1, _DECILES).astype(int)
    for decile in np.unique(deciles).tolist():
        is_in = deciles == decile
        exposure, actual = rows.exposure[is_in].sum(), rows.actual[is_in]
        rate = _ratio(actual, rows.exposure[is_in])
        error = _std_error(rate.influences, _numbered(rows.clusters[is_in]))
        yield decile, float(exposure), float(expected[is_in].sum() / exposure), rate.value, error
