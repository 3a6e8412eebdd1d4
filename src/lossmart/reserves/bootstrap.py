"""The wild bootstrap: flip the residuals' signs at random, refit, and recompute a statistic."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from lossmart.numerics.arrays import Floats, Integers
from lossmart.reserves.design import Design
from lossmart.reserves.icm import icm_statistics
from lossmart.reserves.kernels import meat_entries, quadratic_forms, refit, sandwich_weights
from lossmart.reserves.regression import wald_statistic
from lossmart.reserves.specifications import Model, best_fit

# A block of draws should stay in the processor's cache.
_BLOCK_DRAWS = 256


class Signs:
    """Rademacher weights, one bit each. Every test of a scope uses the same draws."""

    def __init__(self, stream: np.random.Generator, observations: int, draws: int) -> None:
        self._draws = draws
        self._bits = stream.integers(256, size=(observations, (draws + 7) // 8), dtype=np.uint8)

    def blocks(self) -> Iterator[NDArray[np.int8]]:
        """Yield arrays of -1 and 1, of shape (observations, draws in the block)."""
        for start in range(0, self._draws, _BLOCK_DRAWS):
            packed = self._bits[:, start // 8 : (start + _BLOCK_DRAWS) // 8]
            bits = np.unpackbits(packed, axis=1, count=min(_BLOCK_DRAWS, self._draws - start))
            yield 2 * bits.view(np.int8) - 1


class WildBootstrap:
    """Draws the statistics of one model, all from the same signs."""

    def __init__(self, design: Design, model: Model, signs: Signs) -> None:
        self._design = design
        self._model = model
        self._signs = signs
        self._solvers = np.ascontiguousarray(model.influence @ model.influence.mT @ model.bases.mT)

    def wald_statistics(self, tested: Integers) -> Floats:
        """Draw Wald statistics for `parameters[tested] = 0`, from data made under that null."""
        response = self._design.development
        _, null_fit = best_fit(np.delete(self._model.regressors, tested, axis=2), response)
        weights = sandwich_weights(self._solvers[:, tested])
        statistics = []
        for choices, parameters, _, residuals in self._refits(null_fit):
            meat = meat_entries(self._design, residuals)
            if len(weights) == 1:
                triangles = weights[0] @ meat
            else:
                triangles = np.einsum("dem,md->ed", weights[choices], meat, order="C")
            block = quadratic_forms(triangles, parameters[tested])
            for draw in np.flatnonzero(np.isnan(block)):
                terms = self._model.influence[choices[draw], tested] * residuals[:, draw]
                block[draw], _ = wald_statistic(parameters[tested, draw], terms)
            statistics.append(block)
        return np.concatenate(statistics)

    def draw_from_fit(
        self, fitted: Floats, icm_factors: Mapping[int, Floats]
    ) -> tuple[Floats, dict[int, Floats]]:
        """Draw coefficients (k, draws) and ICM statistics, from data made by the fitted model."""
        coefficients = []
        statistics: dict[int, list[Floats]] = {scale: [] for scale in icm_factors}
        for _, _, block_coefficients, residuals in self._refits(fitted):
            coefficients.append(block_coefficients)
            for scale, factor in icm_factors.items():
                statistics[scale].append(icm_statistics(factor, residuals))
        by_scale = {scale: np.concatenate(blocks) for scale, blocks in statistics.items()}
        return np.hstack(coefficients), by_scale

    def _refits(self, center: Floats) -> Iterator[tuple[Integers, Floats, Floats, Floats]]:
        noise = self._design.development - center
        for signs in self._signs.blocks():
            yield refit(self._design, self._model.bases, self._solvers, center, noise, signs)


def bootstrap_p_value(observed: float, draws: Floats) -> float:
    """Return the share of draws as large as the statistic, which counts as one more. Failed draws
    count as large.
    """
    below = np.count_nonzero(draws < observed * (1 - 1e-8))
    return float((1 + len(draws) - below) / (1 + len(draws)))
