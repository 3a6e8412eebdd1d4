"""The EM update of the three-layer model."""

from functools import partial
from typing import NamedTuple

import numpy as np

from lossmart.numerics.arrays import Floats, Integers
from lossmart.telematics.baum_welch import Parameters, normalize_rows, ratio_or
from lossmart.telematics.losses import shrinkage
from lossmart.telematics.losses.model import LossHmm, chain_of
from lossmart.telematics.losses.shrinkage import MAX_SHAPE, Hierarchy, PriorWeights
from lossmart.telematics.losses.sufficient_statistics import EncodedShards, LossDistribution

# A cap on the shape of all amounts together, which the classes' shapes are drawn to.
_MAX_POOLED_SHAPE = 100.0


class LossParameters(NamedTuple):
    """The model in the form that EM updates."""

    #: Its emissions are by class and pair: the symbol's probability, given the one before.
    chain: Parameters
    odds: Hierarchy
    #: The mean of all amounts, divided by the mean amount of each cell or class.
    inverse_means: Hierarchy
    shapes: Hierarchy

    def packed(self) -> Floats:
        return np.concatenate([group.packed() for group in self])


class LossEm:
    """Updates parameters that are packed into one vector, and converts them to and from models."""

    def __init__(self, data: EncodedShards, weights: PriorWeights) -> None:
        self._data, self._codebook, self._weights = data, data.codebook, weights
        # The pairs are sorted, so those with the same previous symbol form one row.
        before = self._codebook.previous
        _, self._row_starts, self._rows = np.unique(before, return_index=True, return_inverse=True)
        self._pooled_shape = _pooled_shape(data.known_amounts / data.mean_amount)

    def with_flat_losses(self, chain: Parameters) -> LossParameters:
        """Give every class and symbol the whole fleet's odds, mean and shape."""
        losses = len(self._codebook.amounts)
        odds = losses / max(self._data.seconds - losses, 1)
        flat = partial(Hierarchy.flat, classes=len(chain.initial), symbols=self._codebook.symbols)
        return LossParameters(chain, flat(odds), flat(1.0), flat(self._pooled_shape))

    def from_model(self, model: LossHmm) -> LossParameters:
        flat = self.with_flat_losses(chain_of(model, self._codebook))
        odds = model.loss_probabilities / np.maximum(1 - model.loss_probabilities, 1e-15)
        inverse_means = self._data.mean_amount / (model.shapes * model.scales)
        return LossParameters(
            flat.chain,
            Hierarchy(odds, odds.mean(axis=1), flat.odds.whole),
            Hierarchy(inverse_means, inverse_means.mean(axis=1), 1.0),
            Hierarchy(model.shapes, model.shapes.mean(axis=1), self._pooled_shape),
        )

    def unpacked(self, vector: Floats, classes: int) -> LossParameters:
        """Split a vector into parameters, and bring each back within its bounds."""
        ends = np.cumsum([classes, classes * classes, classes * len(self._rows)])
        initial, transitions, table, rest = np.split(vector, ends)
        transitions, table = transitions.reshape(classes, -1), table.reshape(classes, -1)
        transitions = transitions / transitions.sum(axis=1, keepdims=True)
        chain = Parameters(initial / initial.sum(), transitions, self._conditional(table, table))
        odds, inverse_means, shapes = (Hierarchy.unpacked(v, classes) for v in np.split(rest, 3))
        inverse_means = inverse_means._replace(cells=np.maximum(inverse_means.cells, 1e-100))
        shapes = Hierarchy(shapes.cells.clip(1e-9, MAX_SHAPE), shapes.classes, self._pooled_shape)
        return LossParameters(chain, odds, inverse_means, shapes)

    def update(self, vector: Floats, classes: int) -> tuple[float, Floats]:
        """Return the penalised log-likelihood of packed parameters, and those after one EM step."""
        current, odds_prior = self.unpacked(vector, classes), self._weights
        chain, odds, inverse_means, shapes = current
        stats = self._data.statistics(chain, self.loss_distribution(current))
        # One more loss tells `shape` times as much of a mean as of the odds, and half of a shape.
        mean_prior, shape_prior = odds_prior.times(self._pooled_shape), odds_prior.times(0.5)
        penalty = odds_prior.penalty(odds) + mean_prior.penalty(inverse_means)
        penalty += shape_prior.penalty(shapes)

        counts, size_sums = stats.known_losses, stats.size_sums
        inverse_means = mean_prior.maximised_with_free_whole(
            shapes.cells * counts, shapes.cells * size_sums, inverse_means.whole
        )
        cells = inverse_means.cells
        deviances = cells * size_sums - stats.log_size_sums - counts * (1 + np.log(cells))
        shapes = shrinkage.next_shapes(shapes, counts, deviances, shape_prior)
        odds = shrinkage.next_odds(odds, stats.seconds, stats.losses, odds_prior)
        chain = Parameters(
            normalize_rows(stats.chain.initial, chain.initial),
            normalize_rows(stats.chain.transitions, chain.transitions),
            self._conditional(stats.chain.emissions, chain.emissions),
        )
        following = LossParameters(chain, odds, inverse_means, shapes)
        return stats.log_likelihood + penalty, following.packed()

    def to_model(self, fitted: LossParameters, order: Integers) -> LossHmm:
        """Build the public model, with its classes in the given order."""
        codebook, chain = self._codebook, fitted.chain
        table = np.zeros((len(chain.initial), codebook.symbols + 1, codebook.symbols))
        table[:, codebook.previous, codebook.current] = chain.emissions
        # After a symbol that nothing ever followed, all are equally likely.
        table[table.sum(axis=2) == 0] = 1 / codebook.symbols
        loss_probabilities, shapes, scales = self.loss_distribution(fitted)
        return LossHmm(
            initial=chain.initial[order],
            transitions=chain.transitions[np.ix_(order, order)],
            first_behaviors=table[order, -1],
            behaviors=table[order, :-1],
            loss_probabilities=loss_probabilities[order],
            shapes=shapes[order],
            scales=scales[order],
        )

    def loss_distribution(self, parameters: LossParameters) -> LossDistribution:
        odds, shapes = parameters.odds.cells, parameters.shapes.cells
        means = self._data.mean_amount / parameters.inverse_means.cells
        return odds / (1 + odds), shapes, means / shapes

    def _conditional(self, counts: Floats, fallback: Floats) -> Floats:
        """Turn counts of pairs into each symbol's probability, given the one before."""
        totals = np.add.reduceat(counts, self._row_starts, axis=1)[:, self._rows]
        return ratio_or(counts, totals, fallback)


def _pooled_shape(sizes: Floats) -> float:
    """Fit one gamma shape to sizes whose mean is 1. A single size gets the exponential's."""
    if len(sizes) == 1:
        return 1.0
    count, deviance = np.full((1, 1), float(len(sizes))), np.full((1, 1), -np.log(sizes).sum())
    shapes = shrinkage.next_shapes(Hierarchy.flat(1.0, 1, 1), count, deviance, PriorWeights(0, 0))
    return min(float(shapes.cells.item()), _MAX_POOLED_SHAPE)
