"""The two-group comparisons behind a fixed-effects estimate (Goodman-Bacon, 2021).

Each compares a cohort, before and after it adopts, with a group whose law does not change in those
years. In a balanced panel their weighted mean is the estimate exactly.
"""

from dataclasses import dataclass
from itertools import permutations

import numpy as np
import pandas as pd

from lossmart.numerics.arrays import Floats
from lossmart.numerics.fixed_effects import FixedEffectsFit

# The years of adoption that stand for those before the first year and after the last.
_ALWAYS, _NEVER = -np.inf, np.inf


@dataclass(frozen=True)
class BaconWeight:
    cohort: int
    control_group: str
    comparison: str
    weight: float
    estimate: float


def bacon_weights(fit: FixedEffectsFit, rows: pd.DataFrame) -> tuple[BaconWeight, ...]:
    """Decompose the coefficient of `law`. `rows` are those that the fit used."""
    # This is the outcome less the fitted controls and effects, so the controls are held fixed.
    adjusted = rows.law * fit.estimates[fit.terms.index("law")] + fit.residuals
    groups = rows.cohort.fillna(_NEVER).mask(rows.cohort <= rows.year.min(), _ALWAYS)
    cells = adjusted.groupby([rows.year, groups]).agg(["mean", "size"]).unstack(fill_value=0)
    years = cells.index.to_numpy()
    means = {group: column.to_numpy() for group, column in cells["mean"].items()}
    sizes = {group: column.to_numpy() for group, column in cells["size"].items()}

    found = []
    for cohort, control in permutations(means, 2):
        is_steady = (years >= control) == (cohort > control)
        counts = is_steady * np.sqrt(sizes[cohort] * sizes[control])
        before, after = counts * (years < cohort), counts * (years >= cohort)
        if before.any() and after.any():
            gaps: Floats = means[cohort] - means[control]
            estimate = np.average(gaps, weights=after) - np.average(gaps, weights=before)
            found.append((cohort, control, before.sum() * after.sum(), estimate))
    total = sum(weight for _, _, weight, _ in found)
    return tuple(
        BaconWeight(int(cohort), *_names(cohort, control), weight / total, estimate)
        for cohort, control, weight, estimate in found
    )


def _names(cohort: float, control: float) -> tuple[str, str]:
    """Name the control group, and the kind of comparison."""
    if control == _NEVER:
        return "never", "against_never_treated"
    if control == _ALWAYS:
        return "always", "against_always_treated"
    return str(int(control)), "against_later" if cohort < control else "against_earlier"
