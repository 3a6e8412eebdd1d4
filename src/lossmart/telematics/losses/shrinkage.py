"""The M step for losses, which shrinks each cell toward its class and each class toward the whole.

The odds of a loss, one over its mean, and its shape all have a log-likelihood of the form
`count log v - exposure v`, exactly or near the maximum. So one routine serves all three.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from lossmart.numerics.arrays import Floats, kernel

#: Equal amounts, or a single one, would have an infinite shape.
MAX_SHAPE = 1000.0

_TINY = 1e-100
# Fewer expected seconds or losses than this are the trace of the engine's floor.
_EMPTY = 1e-50


class Levels(NamedTuple):
    """One quantity, by class and symbol, by class, and for the whole."""

    cells: Floats
    classes: Floats
    whole: float

    @classmethod
    def flat(cls, value: float, classes: int, symbols: int) -> "Levels":
        return cls(np.full((classes, symbols), value), np.full(classes, value), value)

    @classmethod
    def unpacked(cls, vector: Floats, classes: int) -> "Levels":
        return cls(
            vector[: -classes - 1].reshape(classes, -1), vector[-classes - 1 : -1], vector[-1]
        )

    def packed(self) -> Floats:
        return np.concatenate([self.cells.ravel(), self.classes, [self.whole]])


@dataclass(frozen=True)
class Weights:
    of_cells: float
    of_classes: float

    def times(self, factor: float) -> "Weights":
        return Weights(self.of_cells * factor, self.of_classes * factor)

    def penalty(self, levels: Levels) -> float:
        """At most 0. With no weight on the cells, the classes' values bear on nothing."""
        if not self.of_cells:
            return 0.0
        cells, classes, whole = (np.maximum(level, _TINY) for level in levels)
        return sum(
            weight * float((np.log(ratios) - ratios + 1).sum())
            for weight, ratios in (
                (self.of_cells, cells / classes[:, None]),
                (self.of_classes, classes / whole),
            )
        )

    def maximised(self, counts: Floats, exposures: Floats, whole: float) -> Levels:
        """Over the cells and the classes together."""
        if not self.of_cells:
            classes = _ratio(counts.sum(axis=1), exposures.sum(axis=1), whole)
            return Levels(_ratio(counts, exposures, classes[:, None]), classes, whole)
        classes = _class_values(counts, exposures, self.of_cells, self.of_classes, whole)
        cells = (counts + self.of_cells) / (exposures + self.of_cells / classes[:, None])
        return Levels(cells, classes, whole)

    def maximised_with_the_whole(self, counts: Floats, exposures: Floats, whole: float) -> Levels:
        """A whole that is free makes the expected counts add up to the observed."""
        for _ in range(3 if self.of_cells else 1):
            cells, classes, _ = self.maximised(counts, exposures, whole)
            whole = float(classes.mean())
        return Levels(cells, classes, whole)


def next_odds(current: Levels, seconds: Floats, losses: Floats, weights: Weights) -> Levels:
    if not weights.of_cells:
        return weights.maximised(
            losses, np.maximum(seconds - losses, 1e-15 * seconds), current.whole
        )
    # The tangent to log(1 + odds) lies above it, so this step cannot lower the likelihood.
    return weights.maximised_with_the_whole(losses, seconds / (1 + current.cells), current.whole)


def next_shapes(current: Levels, counts: Floats, deviances: Floats, weights: Weights) -> Levels:
    """Solves `counts (log k - digamma k) = deviances`, with the penalty and a fixed whole."""
    shapes = current
    for _ in range(100):
        earlier = shapes.cells
        halves = earlier * (np.log(earlier) - special.digamma(earlier))
        # Where nothing varies, an exposure of zero would pass for a cell without data.
        exposures = np.maximum(deviances, counts * 1e-9)
        shapes = weights.maximised(counts * halves, exposures, current.whole)
        shapes = shapes._replace(cells=np.minimum(shapes.cells, MAX_SHAPE))
        if np.abs(shapes.cells / earlier - 1).max() < 1e-11:
            break

    def objective(levels: Levels) -> float:
        k = levels.cells
        fit = counts * (k * np.log(k) - k - special.gammaln(k)) - k * deviances
        return float(fit.sum()) + weights.penalty(levels)

    # The cap can undo the gain.
    return max(shapes, current, key=objective) if shapes.cells.max() == MAX_SHAPE else shapes


def _ratio(counts: Floats, exposures: Floats, otherwise: Floats | float) -> Floats:
    return np.where(exposures > _EMPTY, counts / np.maximum(exposures, _EMPTY), otherwise)


@kernel
def _class_values(
    counts: Floats, exposures: Floats, of_cells: float, of_classes: float, whole: float
) -> Floats:
    """With each cell at its best, the objective is concave in a class's log, so halving works."""
    values = np.full(len(counts), whole)
    for row in range(len(counts)):
        step = 16.0 * (exposures[row].sum() > _EMPTY)
        while step > 1e-14:
            value = values[row]
            slope = of_classes * (1 - value / whole)
            for cell in range(counts.shape[1]):
                expected = exposures[row, cell] * value
                slope += of_cells * (counts[row, cell] - expected) / (of_cells + expected)
            values[row] = value * np.exp(step if slope > 0 else -step)
            step /= 2
    return values
