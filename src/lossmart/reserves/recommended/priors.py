"""What Schedule P taught the recommended estimate, read from the seed `reserve_priors`."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lossmart.numerics.arrays import Floats
from lossmart.reserves.recommended import blend
from lossmart.reserves.recommended.books import Books
from lossmart.reserves.recommended.components import (
    COMPONENTS,
    Components,
    Line,
    fit_components,
)

# The sets of measures that a triangle may have. Each is calibrated with premium and without.
MEASURE_SETS = (
    ("paid", "case", "booked"),
    ("paid", "booked"),
    ("paid", "case"),
    ("paid",),
    ("booked",),
    ("case",),
)
LAGS = 10


@dataclass(frozen=True)
class Calibration:
    """The weights and the range for books with one set of columns."""

    coefficients: Floats
    range_terms: Floats
    line_widths: dict[str, float]
    line_correlation: float


@dataclass(frozen=True)
class Priors:
    """One vintage: all that was fitted to the cells up to the end of a year."""

    vintage: int
    lines: dict[str, Line]
    calibrations: dict[str, Calibration]


@dataclass(frozen=True)
class Fit:
    """Books' methods and their weights, from which any horizon's distribution follows."""

    components: Components
    weights: Floats
    calibration: Calibration
    line_width: float

    def distribution(self, due: Floats) -> blend.Distribution:
        """Return the distribution of the share `due` of each origin's unpaid losses."""
        known = blend.evidence(self.components, self.weights, due)
        return blend.distribution(known, self.calibration.range_terms, self.line_width)


def basis_name(measures: tuple[str, ...], *, has_premium: bool) -> str:
    """Name a set of columns, such as `paid+booked+premium`."""
    ordered = [measure for measure in COMPONENTS if measure in measures]
    return "+".join([*ordered, "premium"] if has_premium else ordered)


def fit_books(books: Books, priors: Priors, line: str, pattern: Line | None = None) -> Fit:
    """Fit books of a line. `pattern` replaces the line's where their ages are not its ages."""
    basis = basis_name(tuple(books.losses), has_premium=books.premium is not None)
    calibration = priors.calibrations[basis]
    components = fit_components(books, pattern or priors.lines[line])
    weights = blend.method_weights(blend.weight_terms(components), calibration.coefficients)
    return Fit(components, weights, calibration, calibration.line_widths[line])


def read_priors(seed: pd.DataFrame) -> list[Priors]:
    """Return the seed's vintages, oldest first."""
    values: dict[int, dict[str, dict[str, float]]] = {}
    for vintage, scope, parameter, value in zip(
        seed["vintage"], seed["scope"], seed["parameter"], seed["value"], strict=True
    ):
        values.setdefault(int(vintage), {}).setdefault(scope, {})[parameter] = float(value)
    return [_read_vintage(vintage, values[vintage]) for vintage in sorted(values)]


def _read_vintage(vintage: int, scopes: dict[str, dict[str, float]]) -> Priors:
    lines = {
        name: Line(
            {
                measure: np.array([value[f"link.{measure}.{lag}"] for lag in range(LAGS)])
                for measure in COMPONENTS
            },
            value["loss_ratio"],
        )
        for name, value in scopes.items()
        if "loss_ratio" in value
    }
    calibrations = {}
    for basis, value in scopes.items():
        if basis in lines:
            continue
        methods = [name for part in basis.split("+") for name in COMPONENTS.get(part, ())]
        calibrations[basis] = Calibration(
            np.array(
                [
                    [value[f"weight.{name}.{term}"] for name in methods]
                    for term in blend.WEIGHT_TERMS
                ]
            ),
            np.array([value[f"range.{term}"] for term in blend.RANGE_TERMS]),
            {line: value[f"width.{line}"] for line in lines},
            value["line_correlation"],
        )
    return Priors(vintage, lines, calibrations)
