"""Fit the three-layer model from several starts, and choose its number of classes."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lossmart.catalog.analyses.telematics import DEFAULTS, TelematicsSettings
from lossmart.errors import LossmartError, NotEstimableError
from lossmart.numerics.arrays import Floats
from lossmart.numerics.hmm.em import Ascent, ascend, race
from lossmart.numerics.shards import Shards
from lossmart.numerics.streams import random_stream
from lossmart.telematics.baum_welch import Parameters
from lossmart.telematics.losses.em import LossEm
from lossmart.telematics.losses.letters import losses_from
from lossmart.telematics.losses.model import LossHmm
from lossmart.telematics.losses.shrinkage import Weights
from lossmart.telematics.losses.tallies import Driving, SpelledDriving
from lossmart.telematics.starts import sample_for_starts, seeded_start, split_start
from lossmart.telematics.symbols import sequences_from

_BLUR = 1e-6


@dataclass(frozen=True, kw_only=True, eq=False)
class LossHmmFit:
    """The best fit found with one number of classes, which are in the order of their loss rates."""

    model: LossHmm
    classes: int
    log_likelihood: float
    #: Free parameters, counted over the pairs of symbols, and the symbols with losses, that occur.
    parameters: int
    aic: float
    bic: float
    iterations: int
    #: False if EM stopped at `hmm_max_iterations`.
    is_converged: bool
    #: At the start that won, and after each iteration.
    penalized_log_likelihoods: tuple[float, ...]
    #: By class and symbol: the expected seconds and losses, given all the data.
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
    """Fit by EM: with a number of `classes` from seeded starts, or from one `start`.

    With `accelerate=False` each iteration is a plain EM step. Further keywords are settings, such
    as `cell_prior_accidents`, `class_prior_accidents`, `loss_hmm_starts`, `hmm_max_iterations`,
    `hmm_tolerance`, `seed` and `threads`.
    """
    if (classes is None) == (start is None):
        raise LossmartError("Give either classes or start.")
    size = classes if start is None else len(start.initial)
    chosen = DEFAULTS.overridden(settings | {"min_risk_classes": size, "max_risk_classes": size})
    sequences = sequences_from(symbols, lengths)
    given, largest = losses_from(losses, len(sequences.codes)), int(sequences.codes.max())
    whole: Shards[Driving] = Shards([(sequences, given)])
    if start is None:
        return LossFitter(whole, largest + 1, chosen, accelerate).fit_each_size()[0]
    if largest >= (known := start.first_behaviors.shape[1]):
        raise LossmartError(f"symbols has {largest}, but the start's end at {known - 1}.")
    return LossFitter(whole, known, chosen, accelerate).fit_from(start)


def select_loss_hmm(
    symbols: ArrayLike, lengths: ArrayLike | None = None, *, losses: ArrayLike, **settings: Any
) -> list[LossHmmFit]:
    """One fit for each number of classes, with the lowest BIC first.

    Further keywords are settings, such as `min_risk_classes` and `max_risk_classes`.
    """
    chosen, sequences = DEFAULTS.overridden(settings), sequences_from(symbols, lengths)
    given = losses_from(losses, len(sequences.codes))
    whole: Shards[Driving] = Shards([(sequences, given)])
    fits = LossFitter(whole, int(sequences.codes.max()) + 1, chosen).fit_each_size()
    return sorted(fits, key=lambda fit: fit.bic)


class LossFitter:
    def __init__(
        self,
        shards: Shards[Driving],
        symbols: int,
        settings: TelematicsSettings,
        accelerate: bool = True,
    ) -> None:
        weights = Weights(settings.cell_prior_accidents, settings.class_prior_accidents)
        self._driving = SpelledDriving(shards, symbols, settings.threads)
        self.em = LossEm(self._driving, weights)
        self._settings, self._accelerate = settings, accelerate

    def fit_from(self, start: LossHmm) -> LossHmmFit:
        packed, classes = self.em.from_model(start).packed(), len(start.initial)
        ascent = self._ascend(packed, self._settings.hmm_max_iterations, classes)
        if not math.isfinite(ascent.objectives[0]):
            raise NotEstimableError("The start rules out a sequence, and EM cannot leave a zero.")
        return self._result(ascent, classes)

    def fit_like(self, model: LossHmm) -> LossHmmFit:
        """From the model's behaviours, but not from its losses."""
        blurred = Parameters(*(part + _BLUR for part in self.em.from_model(model).chain))
        packed, classes = self.em.with_flat_losses(blurred).packed(), len(model.initial)
        return self._result(
            self._ascend(packed, self._settings.hmm_max_iterations, classes), classes
        )

    def fit_each_size(self) -> list[LossHmmFit]:
        settings, frequencies = self._settings, self._driving.pair_frequencies
        pairs = sample_for_starts(self._driving.pairs, self._driving.seconds)
        fits: list[LossHmmFit] = []
        for classes in range(settings.min_risk_classes, settings.max_risk_classes + 1):
            stream = random_stream(settings.seed, "loss hmm", str(classes))
            count = settings.loss_hmm_starts if classes > 1 else 1
            chains = [seeded_start(pairs, frequencies, classes, stream) for _ in range(count)]
            if fits:
                smaller = self.em.from_model(fits[-1].model).chain
                chains += [
                    split_start(smaller, at, frequencies, stream) for at in range(classes - 1)
                ]
            starts = [self.em.with_flat_losses(chain).packed() for chain in chains]
            climb = partial(self._ascend, classes=classes)
            best = race(climb, starts, settings.hmm_max_iterations, settings.threads)
            fits.append(self._result(best, classes))
        return fits

    def _ascend(self, start: Floats, max_iterations: int, classes: int) -> Ascent:
        min_gain = self._settings.hmm_tolerance * self._driving.seconds
        update = partial(self.em.update, classes=classes)
        return ascend(update, start, max_iterations, min_gain, self._accelerate)

    def _result(self, ascent: Ascent, classes: int) -> LossHmmFit:
        fitted, alphabet = self.em.unpacked(ascent.parameters, classes), self._driving.alphabet
        found, model = self.em.tallies(fitted), self.em.model(fitted)
        costs = found.seconds * model.loss_probabilities * model.shapes * model.scales
        order = np.argsort(
            costs.sum(axis=1) / np.maximum(found.seconds.sum(axis=1), 1e-300), kind="stable"
        )
        with_loss = alphabet.current[alphabet.loss_pairs]
        with_amount = with_loss[~np.isnan(alphabet.amounts)]
        of_behaviors = len(alphabet.previous) - len(set(alphabet.previous))
        of_losses = len(set(with_loss)) + 2 * len(set(with_amount))
        parameters = classes**2 - 1 + classes * (of_behaviors + of_losses)
        return LossHmmFit(
            model=LossHmm(
                **{name: values[order] for name, values in vars(model).items()}
                | {"transitions": model.transitions[np.ix_(order, order)]}
            ),
            classes=classes,
            log_likelihood=found.log_likelihood,
            parameters=parameters,
            aic=2 * parameters - 2 * found.log_likelihood,
            bic=math.log(self._driving.seconds) * parameters - 2 * found.log_likelihood,
            iterations=len(ascent.objectives) - 1,
            is_converged=ascent.is_converged,
            penalized_log_likelihoods=tuple(ascent.objectives),
            seconds=found.seconds[order],
            accidents=found.losses[order],
        )
