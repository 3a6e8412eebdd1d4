"""Fit the integer-valued autoregressive (INAR) model of claim counts to a frame of policy years."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from lossmart.catalog.analyses.discounts import DEFAULTS
from lossmart.discounts.checks import checked_rows, settings_with, sorted_rows
from lossmart.discounts.fitting import Design
from lossmart.discounts.results import fit_rows
from lossmart.errors import LossmartError, NotEstimableError, require_columns
from lossmart.numerics.arrays import Integers
from lossmart.numerics.threads import serial_blas


@dataclass(frozen=True, eq=False)
class InarFit:
    """A fitted INAR model.

    Attributes
    ----------
    parameters : DataFrame
        One row a parameter, indexed by its name, with `estimate`, `std_error`, `ci_low`, `ci_high`
        and `source`, which is `estimated`, `given` or `boundary`. A rating's effect is on the log
        of the frequency, and a level's is against the level with most claims.
    log_likelihood : float
        The log likelihood at the estimates.
    carry_over_p_value : float
        The p-value of the likelihood ratio test that nothing is carried over. It is NaN if the
        carry-over is given or cannot be estimated.
    notes : tuple of str
        Sentences that say what was left out, and why.

    Examples
    --------
    >>> import pandas as pd
    >>> from lossmart.discounts import fit_inar
    >>> policy_years = pd.DataFrame({"policy_id": [1, 1, 2, 2, 3, 3], "year": [2020, 2021] * 3})
    >>> policy_years["claim_count"] = [0, 0, 1, 0, 2, 3]
    >>> fit = fit_inar(policy_years, carry_over=0, shape=2)
    >>> fit.parameters.source.to_dict()
    {'base_frequency': 'estimated', 'carry_over': 'given', 'shape': 'given'}
    """

    parameters: pd.DataFrame
    log_likelihood: float
    carry_over_p_value: float
    notes: tuple[str, ...]


def fit_inar(
    policy_years: pd.DataFrame,
    *,
    base_frequency: float | None = None,
    carry_over: float | None = None,
    shape: float | None = None,
    significance_level: float = DEFAULTS.significance_level,
    threads: int | None = None,
) -> InarFit:
    """Fit the INAR model of yearly claim counts by maximum likelihood.

    Each of last year's claims recurs with the probability `carry_over`. New claims are Poisson,
    with a mean of the frequency times the exposure times the policy's own risk factor, which is
    gamma with mean 1. Each parameter that is not given is estimated.

    Parameters
    ----------
    policy_years : DataFrame
        One row a `policy_id` and `year`, with its `claim_count`. It may have `exposure` in years,
        a `base_frequency` for each row, and any `rating_*` columns. A numeric rating gets a slope,
        and any other an effect for each level. Ratings are not used if the frequency is given.
    base_frequency : float, optional
        The new claims a year of exposure, if the frame has no such column.
    carry_over : float, optional
        The probability that a claim recurs in the next year, from 0 to below 1.
    shape : float, optional
        The shape of the risk factor's distribution, which is one over its variance.
    significance_level : float
        One less the coverage of each interval.
    threads : int, optional
        The number of threads. With none, every core is used. The result is the same.

    Returns
    -------
    InarFit
        The parameters with their errors, and the test of carry-over.

    Raises
    ------
    LossmartError
        If a column is missing, a row is faulty or repeated, or an argument is out of range.
    NotEstimableError
        If there are no rows or no claims to estimate from, or the likelihood has no maximum.

    Examples
    --------
    >>> import pandas as pd
    >>> from lossmart.discounts import fit_inar
    >>> policy_years = pd.DataFrame({"policy_id": [1, 1, 2, 2, 3, 3], "year": [2020, 2021] * 3})
    >>> policy_years["claim_count"] = [0, 0, 1, 0, 2, 3]
    >>> fit = fit_inar(policy_years, carry_over=0, shape=2)
    >>> print(round(fit.parameters.loc["base_frequency", "estimate"], 2))
    1.0
    """
    settings = settings_with(base_frequency, carry_over, shape).overridden(
        {"significance_level": significance_level, "threads": threads}
    )
    frame = policy_years
    require_columns(frame, ["policy_id", "year", "claim_count"], "policy_years")
    if frame.empty:
        raise NotEstimableError("policy_years has no rows.")
    # core.policy_years has the column even where the input has not.
    if "base_frequency" in frame and frame.base_frequency.isna().all():
        frame = frame.drop(columns="base_frequency")
    ratings = [name for name in frame if str(name).startswith("rating_")]
    is_given = base_frequency is not None or "base_frequency" in frame
    rows = checked_rows(frame, frame.get("base_frequency", base_frequency or 1))
    cells, design = _design(frame[[] if is_given else ratings], rows["claim_count"], is_given)
    with serial_blas():
        found = fit_rows(sorted_rows({**rows, "cell": cells}, frame.index), design, settings)
    if not found.parameters:
        raise NotEstimableError(" ".join(found.reasons))
    parameters = pd.DataFrame(map(vars, found.parameters)).drop(columns="coefficient")
    return InarFit(
        parameters.set_index("parameter"),
        found.log_likelihood,
        found.carry_over_p_value,
        found.reasons,
    )


def _design(ratings: pd.DataFrame, claims: ArrayLike, is_given: bool) -> tuple[Integers, Design]:
    """Group the rows into cells of equal ratings, and return each row's cell and the design."""
    cells = np.zeros(len(ratings), dtype=np.int64)
    for name, values in ratings.items():
        is_missing = values.isna() | values.isin([np.inf, -np.inf])
        if is_missing.any():
            raise LossmartError(f"Row {is_missing.idxmax()} needs a {name}.")
        codes, levels = pd.factorize(values)
        cells = pd.factorize(cells * len(levels) + codes)[0]
    firsts = np.zeros(cells.max() + 1, dtype=np.int64)
    firsts[cells] = np.arange(len(cells))
    terms = {} if is_given else {"base_frequency": np.ones(len(firsts))}
    for name, values in ratings.iloc[firsts].items():
        if pd.api.types.is_numeric_dtype(values):
            terms[name] = values.to_numpy(dtype=float)
            continue
        labels = values.astype(str).to_numpy()
        by_level = pd.Series(np.bincount(cells, claims)).groupby(labels).sum()
        # The level with most claims is the reference.
        for level in by_level.index.drop(by_level.idxmax()):
            terms[f"{name}={level}"] = (labels == level).astype(float)
    matrix = np.array(list(terms.values())).reshape(len(terms), len(firsts)).T
    return cells, Design(list(terms), sparse.csr_array(matrix))
