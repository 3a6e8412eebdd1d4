"""The same kernels for one window, with frames in and out."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lossmart.catalog.analyses.diversification import DEFAULTS
from lossmart.diversification.correlations import window_correlations
from lossmart.diversification.shrinkage import shrunk_matrix
from lossmart.errors import LossmartError, NotEstimableError

_BOOK, _PART = ["insurer_id", "year"], ["line", "state"]


@dataclass(frozen=True, eq=False)
class Correlations:
    """Square frames, indexed by line and state on both axes."""

    #: The paper's, with NaN where unestimated.
    pairwise: pd.DataFrame
    #: The insurer-years that wrote both.
    pairs: pd.DataFrame
    #: A valid correlation matrix.
    shrunk: pd.DataFrame


@dataclass(frozen=True)
class Diversification:
    diversification_ratio: float
    portfolio_risk: float
    undiversified_risk: float


def estimate_correlations(
    loss_ratios: pd.DataFrame,
    *,
    min_correlation_pairs: int = DEFAULTS.min_correlation_pairs,
    shrinkage_pairs: float = DEFAULTS.shrinkage_pairs,
    threads: int | None = None,
) -> Correlations:
    """Correlations between state-lines, over the insurer-years that wrote both.

    `loss_ratios` has `insurer_id`, `year`, `state`, `line` and `loss_ratio`. Every row counts, so
    choose the years and leave out the outliers first.
    """
    settings = DEFAULTS.overridden(
        {
            "min_correlation_pairs": min_correlation_pairs,
            "shrinkage_pairs": shrinkage_pairs,
            "threads": threads,
        }
    )
    rows = _checked(loss_ratios)
    by_part = rows.groupby(_PART, observed=True)
    counts = by_part.size()
    found = window_correlations(
        rows.groupby(_BOOK, observed=True).ngroup().to_numpy(),
        by_part.ngroup().to_numpy(),
        np.zeros(len(rows), dtype=np.int64),
        rows.loss_ratio.to_numpy(dtype=float),
        part_count=len(counts),
        windows=np.zeros((1, 2), dtype=np.int64),
        min_pairs=settings.min_correlation_pairs,
        threads=settings.threads,
    )
    pairwise, pairs = np.eye(len(counts)), np.diag(counts)
    a, b = np.triu_indices(len(counts), 1)
    pairwise[a, b] = pairwise[b, a] = found.correlations[0]
    pairs[a, b] = pairs[b, a] = found.pairs[0]
    shrunk = shrunk_matrix(pairwise, pairs, counts.index.codes[0], settings.shrinkage_pairs)
    return Correlations(
        *(pd.DataFrame(matrix, counts.index, counts.index) for matrix in (pairwise, pairs, shrunk))
    )


def measure_diversification(
    premiums: ArrayLike, risks: ArrayLike, correlations: ArrayLike
) -> Diversification:
    """Wunder's ratio for one book. A correlation of NaN counts as 0.

    The three give the parts in one order. If `premiums` is a Series, then a Series of risks and
    a frame of correlations are matched to it by their labels.
    """
    if isinstance(premiums, pd.Series):
        risks, correlations = (_aligned(given, premiums.index) for given in (risks, correlations))
    amounts, deviations, matrix = (
        np.array(x, dtype=float) for x in (premiums, risks, correlations)
    )
    if amounts.ndim != 1 or deviations.shape != amounts.shape or matrix.shape != 2 * amounts.shape:
        raise LossmartError(
            f"n premiums need n risks and n by n correlations, but the shapes are {amounts.shape}, "
            f"{deviations.shape} and {matrix.shape}."
        )
    if not (np.isfinite([amounts, deviations]).all() and amounts.any()):
        raise LossmartError("Premiums and risks must be finite, and some premium above zero.")
    if min(amounts.min(), deviations.min()) < 0:
        raise LossmartError("No premium or risk may be negative.")
    matrix[np.isnan(matrix)] = 0
    np.fill_diagonal(matrix, 1)
    if np.abs(matrix).max() > 1 + 1e-9 or not np.allclose(matrix, matrix.T):
        raise LossmartError("Correlations must be symmetric, and lie from -1 to 1.")
    exposures = amounts / amounts.sum() * deviations
    undiversified, variance = float(exposures.sum()), float(exposures @ matrix @ exposures)
    if variance <= 1e-12 * undiversified**2:
        raise NotEstimableError("The book's variance is not positive, so it has no ratio.")
    risk = min(variance**0.5, undiversified)
    return Diversification(undiversified / risk, risk, undiversified)


def _aligned(given: ArrayLike, parts: pd.Index) -> ArrayLike:
    if not isinstance(given, pd.Series | pd.DataFrame):
        return given
    labelled: pd.Series | pd.DataFrame = given
    for axis in labelled.axes:
        if missing := [part for part in parts if part not in axis]:
            raise LossmartError(f"{missing[0]} has a premium, but no risk or no correlations.")
    return np.asarray(labelled.loc[parts, parts] if labelled.ndim == 2 else labelled.loc[parts])


def _checked(loss_ratios: pd.DataFrame) -> pd.DataFrame:
    needed = [*_BOOK, *_PART, "loss_ratio"]
    if missing := [name for name in needed if name not in loss_ratios]:
        raise LossmartError(f"loss_ratios lacks the columns {', '.join(missing)}.")
    rows = loss_ratios[needed].assign(loss_ratio=pd.to_numeric(loss_ratios.loss_ratio, "coerce"))
    if rows.empty:
        raise NotEstimableError("loss_ratios has no rows.")
    for is_faulty, fault in (
        (rows.isna().any(axis=1), "has a value that is missing, or a loss ratio that is no number"),
        (np.isinf(rows.loss_ratio.astype(float)), "has an infinite loss ratio"),
        (rows.duplicated([*_BOOK, *_PART]), "repeats an insurer, year, state and line"),
    ):
        if is_faulty.any():
            raise LossmartError(f"Row {is_faulty.idxmax()} of loss_ratios {fault}.")
    return rows
