"""The INAR model, with frames in and out."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from lossmart.catalog.analyses.discounts import DEFAULTS, DiscountSettings
from lossmart.discounts.fitting import Design, given_logs
from lossmart.discounts.results import fit_rows
from lossmart.discounts.tables import risk_factors
from lossmart.errors import LossmartError, NotEstimableError
from lossmart.numerics.arrays import Columns, Integers
from lossmart.numerics.threads import serial_blas


@dataclass(frozen=True, eq=False)
class InarFit:
    #: Indexed by parameter, with the columns of `discounts.inar_parameters`.
    parameters: pd.DataFrame
    log_likelihood: float
    #: NaN where the carry-over is given or cannot be estimated.
    carry_over_p_value: float
    #: What was left out, and why.
    notes: tuple[str, ...]


@dataclass(frozen=True)
class ClaimForecast:
    risk_factor: float
    expected_claims: float
    variance: float


def fit_inar(
    policy_years: pd.DataFrame,
    *,
    base_frequency: float | None = None,
    carry_over: float | None = None,
    shape: float | None = None,
    significance_level: float = DEFAULTS.significance_level,
    threads: int | None = None,
) -> InarFit:
    """Estimates each parameter that is not given, by maximum likelihood.

    The frame has `policy_id`, `year`, `claim_count`, and optionally `exposure`, `base_frequency`
    and any `rating_*`. A numeric rating gets a slope, and any other an effect for each level.
    """
    settings = _given(base_frequency, carry_over, shape).overridden(
        {"significance_level": significance_level, "threads": threads}
    )
    frame = policy_years
    if missing := [name for name in ("policy_id", "year", "claim_count") if name not in frame]:
        raise LossmartError(f"policy_years lacks the columns {', '.join(missing)}.")
    if frame.empty:
        raise NotEstimableError("policy_years has no rows.")
    # core.policy_years has the column even where the input has not.
    if "base_frequency" in frame and frame.base_frequency.isna().all():
        frame = frame.drop(columns="base_frequency")
    ratings = [name for name in frame if str(name).startswith("rating_")]
    is_given = base_frequency is not None or "base_frequency" in frame
    rows = _checked(frame, frame.get("base_frequency", base_frequency or 1))
    cells, design = _design(frame[[] if is_given else ratings], rows["claim_count"], is_given)
    with serial_blas():
        found = fit_rows(_in_order({**rows, "cell": cells}, frame.index), design, settings)
    if not found.parameters:
        raise NotEstimableError(" ".join(found.reasons))
    parameters = pd.DataFrame(map(vars, found.parameters)).drop(columns="coefficient")
    return InarFit(
        parameters.set_index("parameter"),
        found.log_likelihood,
        found.carry_over_p_value,
        found.reasons,
    )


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
    """For the year after one policy's last. Without `years`, they follow one another.

    `discount` gives the risk factor the prior mean `1 - discount`, as for a trained rider.
    """
    _given(base_frequency, carry_over, None if shape == np.inf else shape)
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
    rows = _in_order(_checked(frame.assign(policy_id=0), frequency), frame.index)
    logs = np.array(given_logs(carry_over, None if shape == np.inf else shape))
    ((mean, variance),) = risk_factors(rows, logs, 1).tolist()
    frequency *= next_exposure
    carried = carry_over * int(rows["claim_count"][-1])
    return ClaimForecast(
        mean * (1 - discount),
        carried + frequency * mean,
        (1 - carry_over) * carried + frequency * mean + frequency**2 * variance,
    )


def _given(
    base_frequency: float | None, carry_over: float | None, shape: float | None
) -> DiscountSettings:
    return DEFAULTS.overridden(
        {
            "given_base_frequency": base_frequency,
            "given_carry_over": carry_over,
            "given_shape": shape,
        }
    )


def _checked(frame: pd.DataFrame, frequencies: ArrayLike) -> Columns:
    given = frame.year, frame.claim_count, frame.get("exposure", 1), frequencies
    years, claims, exposures, rates = (
        np.broadcast_to(np.asarray(pd.to_numeric(column, "coerce"), dtype=float), len(frame))
        for column in given
    )
    policies, most = pd.factorize(frame.policy_id)[0], DEFAULTS.max_claims_in_year
    for is_valid, need in (
        (policies >= 0, "a policy_id"),
        ((np.floor(years) == years) & np.isfinite(years), "a whole year"),
        (
            (np.floor(claims) == claims) & (claims >= 0) & (claims <= most),
            f"a whole claim_count from 0 to {most:,}",
        ),
        ((exposures > 0) & np.isfinite(exposures), "an exposure above 0"),
        ((rates > 0) & np.isfinite(rates), "a base_frequency above 0"),
    ):
        if not is_valid.all():
            raise LossmartError(f"Row {frame.index[is_valid.argmin()]} needs {need}.")
    return {"policy": policies, "year": years, "claim_count": claims, "exposure": exposures * rates}


def _in_order(rows: Columns, labels: pd.Index) -> Columns:
    years = rows["year"] - rows["year"].min()
    keys = rows["policy"] * (years.max() + 1) + years
    if (np.diff(keys) > 0).all():
        return rows
    order = np.argsort(keys, kind="stable")
    if (is_repeated := np.diff(keys[order]) == 0).any():
        raise LossmartError(
            f"Row {labels[order[is_repeated.argmax() + 1]]} repeats a policy and year."
        )
    return {name: column[order] for name, column in rows.items()}


def _design(ratings: pd.DataFrame, claims: ArrayLike, is_given: bool) -> tuple[Integers, Design]:
    cells = np.zeros(len(ratings), dtype=np.int64)
    for name, values in ratings.items():
        if (is_missing := values.isna() | values.isin([np.inf, -np.inf])).any():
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
        terms |= {
            f"{name}={level}": 1.0 * (labels == level)
            for level in by_level.index.drop(by_level.idxmax())
        }
    matrix = np.array(list(terms.values())).reshape(len(terms), len(firsts)).T
    return cells, Design(list(terms), sparse.csr_array(matrix))
