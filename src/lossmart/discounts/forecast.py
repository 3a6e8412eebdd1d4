"""Infer a policy's risk factor from its claims, and forecast its next year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike
from scipy import sparse

from lossmart.discounts.checks import checked_rows, settings_with, sorted_rows
from lossmart.discounts.fitting import unconstrained_parameters
from lossmart.discounts.histories import histories_of
from lossmart.discounts.likelihood import evaluate
from lossmart.errors import LossmartError
from lossmart.numerics.arrays import Columns, Floats


@dataclass(frozen=True)
class ClaimForecast:
    """The forecast of one policy's claims in one year.

    Attributes
    ----------
    risk_factor : float
        The posterior mean of the policy's multiple of the base frequency, with any discount.
    expected_claims : float
        The mean number of claims, both new and carried over.
    variance : float
        The variance of that number.

    Examples
    --------
    >>> from lossmart.discounts import forecast_claims
    >>> forecast = forecast_claims([0, 0], base_frequency=0.5, carry_over=0, shape=2)
    >>> round(forecast.risk_factor, 3), round(forecast.variance, 3)
    (0.667, 0.389)
    """

    risk_factor: float
    expected_claims: float
    variance: float


def forecast_claims(
    claim_counts: ArrayLike,
    *,
    base_frequency: float,
    carry_over: float,
    shape: float,
    years: ArrayLike | None = None,
    exposures: ArrayLike = 1,
    next_exposure: float = 1,
    discount: float = 0,
) -> ClaimForecast:
    """Forecast one policy's claims in the year after its last, under the INAR model.

    Parameters
    ----------
    claim_counts : array of shape (years,)
        The number of claims in each year.
    base_frequency : float
        The new claims a year of exposure, for a risk factor of 1.
    carry_over : float
        The probability that a claim recurs in the next year, from 0 to below 1.
    shape : float
        The shape of the risk factor's gamma distribution. Infinity means that policies are alike.
    years : array of shape (years,), optional
        The calendar year of each count. With none, they follow one another.
    exposures : float or array of shape (years,)
        The exposure in each year, where 1 is a whole year.
    next_exposure : float
        The exposure in the year that is forecast.
    discount : float
        From 0 to below 1. The risk factor's prior mean is `1 - discount`, as after a course.

    Returns
    -------
    ClaimForecast
        The policy's risk factor, and the mean and variance of next year's count.

    Raises
    ------
    LossmartError
        If there is no year, the arrays differ in length, a year repeats or a value is invalid.

    Examples
    --------
    Without carry-over this is the usual credibility formula, here 0.5 (2 + 3) / (2 + 1).

    >>> from lossmart.discounts import forecast_claims
    >>> forecast = forecast_claims([1, 2], base_frequency=0.5, carry_over=0, shape=2)
    >>> round(forecast.expected_claims, 3)
    0.833
    """
    finite_shape = None if shape == np.inf else shape
    settings_with(base_frequency, carry_over, finite_shape)  # This checks their ranges.
    if not 0 <= discount < 1:
        raise LossmartError(f"The discount must be from 0 to below 1, not {discount}.")
    if not 0 < next_exposure < np.inf:
        raise LossmartError(f"next_exposure must be above 0, not {next_exposure}.")
    counts = np.atleast_1d(claim_counts)
    given = counts, np.arange(len(counts)) if years is None else years, exposures
    try:
        frame = pd.DataFrame(
            np.column_stack(np.broadcast_arrays(*given)),
            columns=["claim_count", "year", "exposure"],
        )
    except ValueError:
        raise LossmartError("claim_counts, years and exposures must be of one length.") from None
    if frame.empty:
        raise LossmartError("claim_counts needs at least one year.")
    frequency = base_frequency * (1 - discount)
    rows = sorted_rows(checked_rows(frame.assign(policy_id=0), frequency), frame.index)
    logs = np.array(unconstrained_parameters(carry_over, finite_shape))
    mean, variance = risk_factors(rows, logs, threads=1)[0].tolist()
    frequency *= next_exposure
    carried = carry_over * int(rows["claim_count"][-1])
    return ClaimForecast(
        mean * (1 - discount),
        carried + frequency * mean,
        (1 - carry_over) * carried + frequency * mean + frequency**2 * variance,
    )


def risk_factors(rows: Columns, logs: Floats, threads: int | None) -> Floats:
    """Return each policy's posterior mean and variance. `exposure` includes the frequency."""
    histories, places = histories_of({**rows, "cell": np.zeros(len(rows["policy"]), dtype=int)})
    return evaluate(histories, sparse.csr_array((1, 0)), logs, threads).posteriors[places, 1:]


def risk_factor_table(rows: Columns, parameters: pd.DataFrame, threads: int | None) -> pa.Table:
    """Tabulate the mean and variance of each policy's risk factor, under the fitted parameters."""
    logs = parameters.set_index("parameter").coefficient.reindex(["carry_over", "shape"])
    means, variances = risk_factors(rows, logs.to_numpy(dtype=float), threads).T
    policies = pa.array(pd.unique(rows["policy"]), pa.int64())
    return pa.table({"policy": policies, "risk_factor": means, "risk_variance": variances})
