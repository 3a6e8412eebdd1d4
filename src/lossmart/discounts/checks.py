"""Check the policy years and parameters that a user passes to the INAR model."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lossmart.catalog.analyses.discounts import DEFAULTS, DiscountSettings
from lossmart.errors import LossmartError
from lossmart.numerics.arrays import Columns, Floats


def settings_with(
    base_frequency: float | None, carry_over: float | None, shape: float | None
) -> DiscountSettings:
    """Return the default settings with these parameters given, which checks their ranges."""
    return DEFAULTS.overridden(
        {
            "given_base_frequency": base_frequency,
            "given_carry_over": carry_over,
            "given_shape": shape,
        }
    )


def checked_rows(frame: pd.DataFrame, frequencies: ArrayLike) -> Columns:
    """Return the frame as columns of numbers, where `exposure` includes the given frequency."""

    def numbers(column: ArrayLike) -> Floats:
        return np.broadcast_to(np.asarray(pd.to_numeric(column, "coerce"), dtype=float), len(frame))

    years, claims = numbers(frame.year), numbers(frame.claim_count)
    exposures, rates = numbers(frame.get("exposure", 1)), numbers(frequencies)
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


def sorted_rows(rows: Columns, labels: pd.Index) -> Columns:
    """Sort the rows by policy and year, and refuse a repeated year by its row's label."""
    years = rows["year"] - rows["year"].min()
    keys = rows["policy"] * (years.max() + 1) + years
    if (np.diff(keys) > 0).all():
        return rows
    order = np.argsort(keys, kind="stable")
    is_repeated = np.diff(keys[order]) == 0
    if is_repeated.any():
        raise LossmartError(
            f"Row {labels[order[is_repeated.argmax() + 1]]} repeats a policy and year."
        )
    return {name: column[order] for name, column in rows.items()}
