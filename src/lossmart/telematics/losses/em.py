"""The EM update of the three-layer model."""

from typing import NamedTuple

import numpy as np

from lossmart.numerics.arrays import Floats
from lossmart.telematics.baum_welch import Parameters, shares
from lossmart.telematics.losses.model import LossHmm, behaviors_by_pair
from lossmart.telematics.losses.shrinkage import MAX_SHAPE, Levels, Weights, next_odds, next_shapes
from lossmart.telematics.losses.tallies import SpelledDriving, Tallies

_EMPTY = 1e-50
# A cap on the shape of all amounts together, which the classes' shapes are drawn to.
_MAX_WHOLE_SHAPE = 100.0


class LossParameters(NamedTuple):
    #: Its emissions are by class and pair: the symbol's probability, given the one before.
    chain: Parameters
    odds: Levels
    #: The mean of all amounts over each one's mean.
    cheapness: Levels
    shapes: Levels

    def packed(self) -> Floats:
        return np.concatenate([part.packed() for part in self])


class LossEm:
    def __init__(self, driving: SpelledDriving, weights: Weights) -> None:
        self._driving, self._alphabet, self._weights = driving, driving.alphabet, weights
        self._unit, amounts = driving.unit, driving.alphabet.amounts
        sizes = amounts[~np.isnan(amounts)] / self._unit
        _, self._row_starts, self._rows = np.unique(
            self._alphabet.previous, return_index=True, return_inverse=True
        )
        pooled = np.array([[len(sizes)], [-np.log(sizes).sum()]])[:, None]
        shape = next_shapes(
            Levels.flat(1.0, 1, 1), pooled[0], pooled[1], Weights(0, 0)
        ).cells.item()
        self._shape = min(shape, _MAX_WHOLE_SHAPE) if len(sizes) > 1 else 1.0

    def with_flat_losses(self, chain: Parameters) -> LossParameters:
        losses = len(self._alphabet.amounts)
        odds = losses / max(self._driving.seconds - losses, 1)
        size = len(chain.initial), self._alphabet.symbols
        return LossParameters(chain, *(Levels.flat(v, *size) for v in (odds, 1.0, self._shape)))

    def from_model(self, model: LossHmm) -> LossParameters:
        table = behaviors_by_pair(model, self._alphabet)
        flat = self.with_flat_losses(Parameters(model.initial, model.transitions, table))
        odds = model.loss_probabilities / np.maximum(1 - model.loss_probabilities, 1e-15)
        cells = odds, self._unit / (model.shapes * model.scales), model.shapes
        levels = (
            Levels(c, c.mean(axis=1), of.whole) for c, of in zip(cells, flat[1:], strict=True)
        )
        return LossParameters(flat.chain, *levels)

    def unpacked(self, vector: Floats, classes: int) -> LossParameters:
        ends = np.cumsum([classes, classes * classes, classes * len(self._rows)])
        initial, transitions, table, rest = np.split(vector, ends)
        transitions, table = transitions.reshape(classes, -1), table.reshape(classes, -1)
        chain = Parameters(
            initial / initial.sum(),
            transitions / transitions.sum(axis=1, keepdims=True),
            self._conditional(table, table),
        )
        odds, cheapness, shapes = (Levels.unpacked(part, classes) for part in np.split(rest, 3))
        cheapness = cheapness._replace(cells=np.maximum(cheapness.cells, 1e-100))
        shapes = Levels(np.clip(shapes.cells, 1e-9, MAX_SHAPE), shapes.classes, self._shape)
        return LossParameters(chain, odds, cheapness, shapes)

    def tallies(self, current: LossParameters) -> Tallies:
        return self._driving.tallies(current.chain, *self._losses(current))

    def update(self, vector: Floats, classes: int) -> tuple[float, Floats]:
        """The penalised log-likelihood of packed parameters, and the next ones."""
        current, weights = self.unpacked(vector, classes), self._weights
        found, (chain, odds, cheapness, shapes) = self.tallies(current), current
        # One more loss tells `shape` times as much of a mean as of the odds, and half of a shape.
        of_means, of_shapes = weights.times(self._shape), weights.times(0.5)
        penalty = weights.penalty(odds) + of_means.penalty(cheapness) + of_shapes.penalty(shapes)

        cheapness = of_means.maximised_with_the_whole(
            shapes.cells * found.known, shapes.cells * found.sizes, cheapness.whole
        )
        deviances = (
            cheapness.cells * found.sizes - found.logs - found.known * (1 + np.log(cheapness.cells))
        )
        following = LossParameters(
            Parameters(
                shares(found.chain.initial, chain.initial),
                shares(found.chain.transitions, chain.transitions),
                self._conditional(found.chain.emissions, chain.emissions),
            ),
            next_odds(odds, found.seconds, found.losses, weights),
            cheapness,
            next_shapes(shapes, found.known, deviances, of_shapes),
        )
        return found.log_likelihood + penalty, following.packed()

    def model(self, fitted: LossParameters) -> LossHmm:
        """After a symbol that nothing ever followed, all are equally likely."""
        alphabet, chain = self._alphabet, fitted.chain
        table = np.zeros((len(chain.initial), alphabet.symbols + 1, alphabet.symbols))
        table[:, alphabet.previous, alphabet.current] = chain.emissions
        table[table.sum(axis=2) == 0] = 1 / alphabet.symbols
        chances, shapes, scales = self._losses(fitted)
        return LossHmm(
            initial=chain.initial,
            transitions=chain.transitions,
            first_behaviors=table[:, -1],
            behaviors=table[:, :-1],
            loss_probabilities=chances,
            shapes=shapes,
            scales=scales,
        )

    def _losses(self, given: LossParameters) -> tuple[Floats, Floats, Floats]:
        odds, shapes = given.odds.cells, given.shapes.cells
        return odds / (1 + odds), shapes, self._unit / given.cheapness.cells / shapes

    def _conditional(self, counts: Floats, otherwise: Floats) -> Floats:
        totals = np.add.reduceat(counts, self._row_starts, axis=1)[:, self._rows]
        return np.where(totals > _EMPTY, counts / np.maximum(totals, _EMPTY), otherwise)
