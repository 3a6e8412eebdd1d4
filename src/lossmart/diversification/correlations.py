"""Estimate the correlations between state-lines in one window of years."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lossmart.catalog.analyses.diversification import DEFAULTS
from lossmart.diversification.moving_windows import window_correlations
from lossmart.diversification.shrinkage import shrunk_matrix
from lossmart.errors import LossmartError, NotEstimableError, require_columns

_BOOK, _STATE_LINE = ["insurer_id", "year"], ["line", "state"]


@dataclass(frozen=True, eq=False)
class Correlations:
    """Correlations between state-lines, as square frames indexed by line and state on both axes.

    Attributes
    ----------
    pairwise : DataFrame
        The paper's estimates, with NaN where there is none. They need not form a valid matrix.
    pairs : DataFrame
        The number of insurer-years that wrote both state-lines.
    shrunk : DataFrame
        A valid correlation matrix. Each estimate is drawn towards the mean for its two lines, and
        negative eigenvalues are then removed.

    Examples
    --------
    >>> import pandas as pd
    >>> from lossmart.diversification import estimate_correlations
    >>> rows = pd.DataFrame({"insurer_id": [1, 2, 3, 4] * 2, "year": 2020, "line": "Homeowners"})
    >>> rows["state"] = ["MN"] * 4 + ["WI"] * 4
    >>> rows["loss_ratio"] = [0.5, 0.6, 0.7, 0.8, 0.5, 0.7, 0.6, 0.8]
    >>> correlations = estimate_correlations(rows, min_correlation_pairs=3)
    >>> print(correlations.pairs.loc[("Homeowners", "MN"), ("Homeowners", "WI")])
    4
    """

    pairwise: pd.DataFrame
    pairs: pd.DataFrame
    shrunk: pd.DataFrame


def estimate_correlations(
    loss_ratios: pd.DataFrame,
    *,
    min_correlation_pairs: int = DEFAULTS.min_correlation_pairs,
    shrinkage_pairs: float = DEFAULTS.shrinkage_pairs,
    threads: int | None = None,
) -> Correlations:
    """Estimate the correlations of loss ratios between state-lines.

    A state-line is one line of business in one state. Each pair's correlation is taken over the
    insurer-years that wrote both.

    Parameters
    ----------
    loss_ratios : DataFrame
        One row an `insurer_id`, `year`, `state` and `line`, with its `loss_ratio` (0.6 for 60%).
        Every row counts, so choose the years and leave out the outliers first.
    min_correlation_pairs : int
        How many insurer-years in both state-lines a correlation needs.
    shrinkage_pairs : float
        The weight, in insurer-years, that the shrunk matrix gives the two lines' mean correlation.
    threads : int, optional
        The number of threads. With none, every core is used. The result is the same.

    Returns
    -------
    Correlations
        The pairwise estimates, their sample sizes, and a valid correlation matrix.

    Raises
    ------
    LossmartError
        If a column is missing, a row is faulty or repeated, or an argument is out of range.
    NotEstimableError
        If there are no rows.

    Examples
    --------
    >>> import pandas as pd
    >>> from lossmart.diversification import estimate_correlations
    >>> rows = pd.DataFrame({"insurer_id": [1, 2, 3, 4] * 2, "year": 2020, "line": "Homeowners"})
    >>> rows["state"] = ["MN"] * 4 + ["WI"] * 4
    >>> rows["loss_ratio"] = [0.5, 0.6, 0.7, 0.8, 0.5, 0.7, 0.6, 0.8]
    >>> correlations = estimate_correlations(rows, min_correlation_pairs=3)
    >>> correlations.pairwise.round(2).to_numpy().tolist()
    [[1.0, 0.8], [0.8, 1.0]]
    """
    settings = DEFAULTS.overridden(
        {
            "min_correlation_pairs": min_correlation_pairs,
            "shrinkage_pairs": shrinkage_pairs,
            "threads": threads,
        }
    )
    rows = _checked(loss_ratios)
    by_state_line = rows.groupby(_STATE_LINE, observed=True)
    counts = by_state_line.size()
    found = window_correlations(
        rows.groupby(_BOOK, observed=True).ngroup().to_numpy(),
        by_state_line.ngroup().to_numpy(),
        np.zeros(len(rows), dtype=np.int64),
        rows.loss_ratio.to_numpy(dtype=float),
        state_line_count=len(counts),
        windows=np.zeros((1, 2), dtype=np.int64),
        min_pairs=settings.min_correlation_pairs,
        threads=settings.threads,
    )
    pairwise, pairs = np.eye(len(counts)), np.diag(counts)
    a, b = np.triu_indices(len(counts), 1)
    pairwise[a, b] = pairwise[b, a] = found.correlations[0]
    pairs[a, b] = pairs[b, a] = found.pairs[0]
    shrunk = shrunk_matrix(pairwise, pairs, counts.index.codes[0], settings.shrinkage_pairs)
    labels = counts.index
    return Correlations(
        pairwise=pd.DataFrame(pairwise, labels, labels),
        pairs=pd.DataFrame(pairs, labels, labels),
        shrunk=pd.DataFrame(shrunk, labels, labels),
    )


def _checked(loss_ratios: pd.DataFrame) -> pd.DataFrame:
    needed = [*_BOOK, *_STATE_LINE, "loss_ratio"]
    require_columns(loss_ratios, needed, "loss_ratios")
    rows = loss_ratios[needed].assign(loss_ratio=pd.to_numeric(loss_ratios.loss_ratio, "coerce"))
    if rows.empty:
        raise NotEstimableError("loss_ratios has no rows.")
    for is_faulty, fault in (
        (rows.isna().any(axis=1), "has a value that is missing, or a loss ratio that is no number"),
        (np.isinf(rows.loss_ratio.astype(float)), "has an infinite loss ratio"),
        (rows.duplicated([*_BOOK, *_STATE_LINE]), "repeats an insurer, year, state and line"),
    ):
        if is_faulty.any():
            raise LossmartError(f"Row {is_faulty.idxmax()} of loss_ratios {fault}.")
    return rows
