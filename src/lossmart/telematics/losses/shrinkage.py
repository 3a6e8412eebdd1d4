"""The M step for losses, which shrinks each cell toward its class and each class toward the whole.

The odds of a loss, one over its mean, and its shape all have a log-likelihood of the form
`count log v - exposure v`, exactly or near the maximum. So one routine serves all three.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from lossmart.numerics.arrays import Floats, kernel
from lossmart.telematics.baum_welch import NEGLIGIBLE_COUNT, ratio_or

#: Equal amounts, or a single one, would have an infinite shape.
MAX_SHAPE = 1000.0

_TINY = 1e-100


class Hierarchy(NamedTuple):
    """One quantity for each cell of a class and a symbol, for each class, and for the whole."""

    cells: Floats
    classes: Floats
    whole: float

    @classmethod
    def flat(cls, value: float, classes: int, symbols: int) -> "Hierarchy":
        return cls(np.full((classes, symbols), value), np.full(classes, value), value)

    @classmethod
    def unpacked(cls, vector: Floats, classes: int) -> "Hierarchy":
        return cls(
            vector[: -classes - 1].reshape(classes, -1), vector[-classes - 1 : -1], vector[-1]
        )

    def packed(self) -> Floats:
        return np.concatenate([self.cells.ravel(), self.classes, [self.whole]])


@dataclass(frozen=True)
class PriorWeights:
    """How strongly cells are drawn to their class, and classes to the whole, in accidents."""

    of_cells: float
    of_classes: float

    def times(self, factor: float) -> "PriorWeights":
        return PriorWeights(self.of_cells * factor, self.of_classes * factor)

    def penalty(self, values: Hierarchy) -> float:
        """Return the log prior, at most 0. With no weight on the cells, there is no penalty."""
        if not self.of_cells:
            return 0.0
        cells, classes, whole = (np.maximum(value, _TINY) for value in values)
        cell_terms = _log_prior(cells / classes[:, None])
        return self.of_cells * cell_terms + self.of_classes * _log_prior(classes / whole)

    def maximised(self, counts: Floats, exposures: Floats, whole: float) -> Hierarchy:
        """Maximise over the cells and the classes together, with the whole held fixed."""
        if not self.of_cells:
            classes = ratio_or(counts.sum(axis=1), exposures.sum(axis=1), whole)
            return Hierarchy(ratio_or(counts, exposures, classes[:, None]), classes, whole)
        classes = _class_values(counts, exposures, self.of_cells, self.of_classes, whole)
        cells = (counts + self.of_cells) / (exposures + self.of_cells / classes[:, None])
        return Hierarchy(cells, classes, whole)

    def maximised_with_free_whole(
        self, counts: Floats, exposures: Floats, whole: float
    ) -> Hierarchy:
        """Maximise over the whole too, which makes the expected counts add up to the observed."""
        for _ in range(3 if self.of_cells else 1):
            cells, classes, _ = self.maximised(counts, exposures, whole)
            whole = float(classes.mean())
        return Hierarchy(cells, classes, whole)


def next_odds(
    current: Hierarchy, seconds: Floats, losses: Floats, weights: PriorWeights
) -> Hierarchy:
    """Update the odds of a loss, from each cell's expected seconds and losses."""
    if not weights.of_cells:
        safe_seconds = np.maximum(seconds - losses, 1e-15 * seconds)
        return weights.maximised(losses, safe_seconds, current.whole)
    # The tangent to log(1 + odds) lies above it, so this step cannot lower the likelihood.
    return weights.maximised_with_free_whole(losses, seconds / (1 + current.cells), current.whole)


def next_shapes(
    current: Hierarchy, counts: Floats, deviances: Floats, weights: PriorWeights
) -> Hierarchy:
    """Solve `counts (log k - digamma k) = deviances`, with the penalty and a fixed whole."""
    shapes = current
    for _ in range(100):
        earlier = shapes.cells
        count_weights = earlier * (np.log(earlier) - special.digamma(earlier))
        # Where nothing varies, an exposure of zero would pass for a cell without data.
        exposures = np.maximum(deviances, counts * 1e-9)
        shapes = weights.maximised(counts * count_weights, exposures, current.whole)
        shapes = shapes._replace(cells=np.minimum(shapes.cells, MAX_SHAPE))
        if np.abs(shapes.cells / earlier - 1).max() < 1e-11:
            break

    def objective(values: Hierarchy) -> float:
        k = values.cells
        fit = counts * (k * np.log(k) - k - special.gammaln(k)) - k * deviances
        return float(fit.sum()) + weights.penalty(values)

    # The cap can undo the gain.
    return max(shapes, current, key=objective) if shapes.cells.max() == MAX_SHAPE else shapes


def _log_prior(ratios: Floats) -> float:
    return float((np.log(ratios) - ratios + 1).sum())


@kernel
def _class_values(
    counts: Floats, exposures: Floats, of_cells: float, of_classes: float, whole: float
) -> Floats:
    """Find each class's value by bisection on its log, in which the profile is concave."""
    values = np.full(len(counts), whole)
    for row in range(len(counts)):
        step = 16.0 if exposures[row].sum() > NEGLIGIBLE_COUNT else 0.0
        while step > 1e-14:
            value = values[row]
            slope = of_classes * (1 - value / whole)
            for cell in range(counts.shape[1]):
                expected = exposures[row, cell] * value
                slope += of_cells * (counts[row, cell] - expected) / (of_cells + expected)
            values[row] = value * np.exp(step if slope > 0 else -step)
            step /= 2
    return values
