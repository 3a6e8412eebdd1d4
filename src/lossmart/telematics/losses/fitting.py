"""Fit the three-layer model from several starts, and choose its number of classes."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lossmart.catalog.analyses.telematics import DEFAULTS, TelematicsSettings
from lossmart.errors import LossmartError
from lossmart.numerics.arrays import Floats
from lossmart.numerics.hmm.em import EmOptimizer, EmResult
from lossmart.numerics.progress import Progress
from lossmart.numerics.shards import Shards
from lossmart.numerics.streams import random_stream
from lossmart.telematics.baum_welch import Parameters
from lossmart.telematics.losses.em import LossEm
from lossmart.telematics.losses.encoding import Observations, observations_from
from lossmart.telematics.losses.model import LossHmm
from lossmart.telematics.losses.shrinkage import PriorWeights
from lossmart.telematics.losses.sufficient_statistics import EncodedShards
from lossmart.telematics.starts import sample_for_starts, starting_values

# This keeps a start's probabilities off zero, from which EM never returns.
_SMOOTHING = 1e-6


@dataclass(frozen=True, kw_only=True, eq=False)
class LossHmmFit:
    """The best fit found with one number of risk classes.

    Attributes
    ----------
    model : LossHmm
        The fitted model. Its classes run from the lowest expected loss a second to the highest.
    classes : int
        The number of risk classes.
    log_likelihood : float
        The log-likelihood of the symbols and the losses, without the shrinkage penalty.
    parameters : int
        The number of free parameters, counted over the pairs of successive symbols that occur
        and the symbols that have a loss.
    aic, bic : float
        Akaike's and the Bayesian information criterion. Lower is better. BIC takes the number of
        seconds as the sample size.
    iterations : int
        The passes over the data from the start that won.
    is_converged : bool
        False if EM stopped at `hmm_max_iterations`.
    penalized_log_likelihoods : tuple of float
        The objective that EM maximises, at that start and after each iteration.
    seconds, accidents : array of shape (classes, symbols)
        The expected seconds and number of losses in each cell, given all the data.

    Examples
    --------
    >>> symbols = ([0] * 50 + [1] * 50) * 4
    >>> losses = [0] * 400
    >>> losses[60], losses[170], losses[280], losses[390] = 500, 1500, 800, 1200
    >>> fit = fit_loss_hmm(symbols, losses=losses, classes=1)
    >>> fit.seconds.round().tolist(), fit.accidents.round().tolist()
    ([[200.0, 200.0]], [[0.0, 4.0]])
    """

    model: LossHmm
    classes: int
    log_likelihood: float
    parameters: int
    aic: float
    bic: float
    iterations: int
    is_converged: bool
    penalized_log_likelihoods: tuple[float, ...]
    seconds: Floats
    accidents: Floats


def fit_loss_hmm(
    symbols: ArrayLike,
    lengths: ArrayLike | None = None,
    *,
    losses: ArrayLike,
    classes: int | None = None,
    start: LossHmm | None = None,
    accelerate: bool = True,
    **settings: Any,
) -> LossHmmFit:
    """Fit the three-layer model of risk class, behaviour and loss by penalised EM.

    Give either `classes`, to try several seeded starts and keep the best, or one `start` of your
    own. Each symbol's losses are shrunk toward its class's, and each class's toward the fleet's.

    Parameters
    ----------
    symbols : array of int, shape (seconds,)
        The symbol of each second, from 0 to 255, with the sequences end to end.
    lengths : array of int, shape (sequences,), optional
        The seconds in each sequence. By default the symbols are one sequence.
    losses : array of shape (seconds,)
        The loss in each second, in any one currency: 0 for none, or NaN for one of unknown size.
    classes : int, optional
        The number of risk classes, from 1 to 32.
    start : LossHmm, optional
        A model to continue from.
    accelerate : bool
        Whether to speed EM up with SQUAREM. If false, each iteration is a plain EM step.
    **settings
        Any of the settings `loss_hmm_starts`, `cell_prior_accidents`, `class_prior_accidents`,
        `hmm_max_iterations`, `hmm_tolerance`, `seed` and `threads`.

    Returns
    -------
    LossHmmFit
        The model, with its likelihood, its expected counts and the history of EM.

    Raises
    ------
    LossmartError
        If an array or a setting is invalid, if `start` lacks a symbol, or unless just one of
        `classes` and `start` is given.
    NotEstimableError
        If no loss has an amount, or the data is impossible under `start`.

    Examples
    --------
    Without shrinkage, the four losses in 200 seconds of symbol 1 give a probability of 0.02.

    >>> symbols = ([0] * 50 + [1] * 50) * 4
    >>> losses = [0] * 400
    >>> losses[60], losses[170], losses[280], losses[390] = 500, 1500, 800, 1200
    >>> fit = fit_loss_hmm(symbols, losses=losses, classes=1, cell_prior_accidents=0)
    >>> fit.model.loss_probabilities.round(3).tolist()
    [[0.0, 0.02]]
    """
    if (classes is None) == (start is None):
        raise LossmartError("Give either classes or start.")
    size = classes if start is None else len(start.initial)
    chosen = DEFAULTS.overridden(settings | {"min_risk_classes": size, "max_risk_classes": size})
    sequences, events = observations_from(symbols, lengths, losses)
    shards: Shards[Observations] = Shards([(sequences, events)])
    largest = int(sequences.codes.max())
    if start is None:
        return LossFitter(shards, largest + 1, chosen, accelerate).fit_each_size()[0]
    if largest >= (known := start.first_behaviors.shape[1]):
        raise LossmartError(f"symbols has {largest}, but the start's end at {known - 1}.")
    return LossFitter(shards, known, chosen, accelerate).fit_from(start)


def select_loss_hmm(
    symbols: ArrayLike, lengths: ArrayLike | None = None, *, losses: ArrayLike, **settings: Any
) -> list[LossHmmFit]:
    """Fit the three-layer model with each number of risk classes, and rank the fits by BIC.

    Parameters
    ----------
    symbols : array of int, shape (seconds,)
        The symbol of each second, from 0 to 255, with the sequences end to end.
    lengths : array of int, shape (sequences,), optional
        The seconds in each sequence. By default the symbols are one sequence.
    losses : array of shape (seconds,)
        The loss in each second, in any one currency: 0 for none, or NaN for one of unknown size.
    **settings
        The settings `min_risk_classes` and `max_risk_classes`, and any that `fit_loss_hmm` takes.

    Returns
    -------
    list of LossHmmFit
        One fit for each number of classes, with the lowest BIC first.

    Raises
    ------
    LossmartError
        If an array or a setting is invalid.
    NotEstimableError
        If no loss has an amount.

    Examples
    --------
    >>> symbols = ([0] * 50 + [1] * 50) * 4
    >>> losses = [0] * 400
    >>> losses[60], losses[170], losses[280], losses[390] = 500, 1500, 800, 1200
    >>> fits = select_loss_hmm(symbols, losses=losses, max_risk_classes=2)
    >>> [fit.classes for fit in fits]
    [1, 2]
    """
    chosen = DEFAULTS.overridden(settings)
    sequences, events = observations_from(symbols, lengths, losses)
    fitter = LossFitter(Shards([(sequences, events)]), int(sequences.codes.max()) + 1, chosen)
    return sorted(fitter.fit_each_size(), key=lambda fit: fit.bic)


class LossFitter:
    """Fits to one set of sequences and losses. Its models have `symbols` symbols."""

    def __init__(
        self,
        shards: Shards[Observations],
        symbols: int,
        settings: TelematicsSettings,
        accelerate: bool = True,
    ) -> None:
        weights = PriorWeights(settings.cell_prior_accidents, settings.class_prior_accidents)
        self._data = EncodedShards(shards, symbols, settings.threads)
        self.em = LossEm(self._data, weights)
        self._settings = settings
        min_gain = settings.hmm_tolerance * self._data.seconds
        self._optimizer = EmOptimizer(settings.hmm_max_iterations, min_gain, accelerate)

    def fit_from(self, start: LossHmm) -> LossHmmFit:
        packed, classes = self.em.from_model(start).packed(), len(start.initial)
        update = partial(self.em.update, classes=classes)
        return self._summarize(self._optimizer.run_checked(update, packed), classes)

    def fit_like(self, model: LossHmm) -> LossHmmFit:
        """Fit from a model's behaviours, but not from its losses."""
        chain = Parameters(*(array + _SMOOTHING for array in self.em.from_model(model).chain))
        packed, classes = self.em.with_flat_losses(chain).packed(), len(model.initial)
        update = partial(self.em.update, classes=classes)
        return self._summarize(self._optimizer.run(update, packed), classes)

    def fit_each_size(self) -> list[LossHmmFit]:
        """Fit each number of classes in rising order, so that each fit seeds the next."""
        settings, frequencies = self._settings, self._data.pair_frequencies
        sample = sample_for_starts(self._data.pairs, self._data.seconds)
        fits, smaller = [], None
        sizes = range(settings.min_risk_classes, settings.max_risk_classes + 1)
        with Progress(sum(sizes)) as progress:
            for classes in sizes:
                stream = random_stream(settings.seed, "loss hmm", str(classes))
                count = settings.loss_hmm_starts if classes > 1 else 1
                chains = starting_values(sample, frequencies, classes, count, smaller, stream)
                starts = [self.em.with_flat_losses(chain).packed() for chain in chains]
                update = partial(self.em.update, classes=classes)
                best = self._optimizer.multistart(update, starts, settings.threads)
                fits.append(self._summarize(best, classes))
                smaller = self.em.from_model(fits[-1].model).chain
                progress.advance(classes)
        return fits

    def _summarize(self, result: EmResult, classes: int) -> LossHmmFit:
        fitted, codebook = self.em.unpacked(result.parameters, classes), self._data.codebook
        probabilities, shapes, scales = distribution = self.em.loss_distribution(fitted)
        stats = self._data.statistics(fitted.chain, distribution)
        costs = (stats.seconds * probabilities * shapes * scales).sum(axis=1)
        order = np.argsort(costs / np.maximum(stats.seconds.sum(axis=1), 1e-300), kind="stable")
        symbols_with_loss = codebook.current[codebook.loss_pairs]
        symbols_with_amount = symbols_with_loss[~np.isnan(codebook.amounts)]
        behavior_parameters = len(codebook.previous) - len(set(codebook.previous))
        loss_parameters = len(set(symbols_with_loss)) + 2 * len(set(symbols_with_amount))
        parameters = classes**2 - 1 + classes * (behavior_parameters + loss_parameters)
        return LossHmmFit(
            model=self.em.to_model(fitted, order),
            classes=classes,
            log_likelihood=stats.log_likelihood,
            parameters=parameters,
            aic=2 * parameters - 2 * stats.log_likelihood,
            bic=math.log(self._data.seconds) * parameters - 2 * stats.log_likelihood,
            iterations=len(result.objectives) - 1,
            is_converged=result.is_converged,
            penalized_log_likelihoods=tuple(result.objectives),
            seconds=stats.seconds[order],
            accidents=stats.losses[order],
        )
