"""Errors for a backtest, whose rows are tied both by their insurer and by their year."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from lossmart.catalog.analyses.diversification import DiversificationSettings
from lossmart.numerics.arrays import Floats

_MIN_YEARS = 3


@dataclass(frozen=True)
class Estimate:
    estimate: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan


def too_thin(rows: pd.DataFrame, settings: DiversificationSettings) -> str | None:
    """Say why these insurer-years are too few for a backtest, or return None."""
    insurers, years = rows.insurer_id.nunique(), rows.year.nunique()
    if insurers >= settings.min_backtest_insurers and years >= _MIN_YEARS:
        return None
    return (
        f"It needs {settings.min_backtest_insurers} insurers and {_MIN_YEARS} years with a "
        f"forecast and an outcome, and has {insurers} and {years}."
    )


def two_way_jackknife(
    statistic: Callable[[Floats], Floats], terms: Floats, rows: pd.DataFrame, level: float
) -> Estimate:
    """Estimate a function of sums, with an interval from leaving out insurers and years.

    `terms` has a row for each of `rows`. `statistic` takes sums of them along its last axis. The
    years add only the variance that they have beyond that of single rows.
    """
    total = terms.sum(axis=0)
    insurers, years = (
        pd.DataFrame(terms).groupby(rows[key].to_numpy()).sum().to_numpy()
        for key in ("insurer_id", "year")
    )
    with np.errstate(all="ignore"):
        estimate = float(statistic(total))
        of_insurers, of_years, of_rows = (
            (len(sums) - 1) * statistic(total - sums).var() for sums in (insurers, years, terms)
        )
    variance = of_insurers + np.maximum(of_years - of_rows, 0)
    if not np.isfinite([estimate, variance]).all():
        return Estimate()
    reach = float(stdtrit(min(len(insurers), len(years)) - 1, 1 - level / 2) * variance**0.5)
    return Estimate(estimate, estimate - reach, estimate + reach)


def ratio_of_sums(sums: Floats) -> Floats:
    """Divide the first sum by the second."""
    return sums[..., 0] / sums[..., 1]
