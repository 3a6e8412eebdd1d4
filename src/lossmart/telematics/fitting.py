"""Fit a hidden Markov model from several starts, and choose its number of states."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from lossmart.catalog.analyses.telematics import DEFAULTS, TelematicsSettings
from lossmart.errors import LossmartError, NotEstimableError
from lossmart.numerics.arrays import Floats, Integers
from lossmart.numerics.hmm.em import Ascent, ascend, race
from lossmart.numerics.hmm.sequences import Sequences
from lossmart.numerics.shards import Shards
from lossmart.numerics.streams import random_stream
from lossmart.telematics.baum_welch import BaumWelch, Parameters
from lossmart.telematics.model import HiddenMarkovModel
from lossmart.telematics.starts import sample_for_starts, seeded_start, split_start
from lossmart.telematics.symbols import MAX_SYMBOLS, sequences_from


@dataclass(frozen=True, kw_only=True, eq=False)
class HmmFit:
    """The best fit found with one number of states."""

    model: HiddenMarkovModel
    states: int
    log_likelihood: float
    #: Free parameters, counted over the symbols that occur.
    parameters: int
    aic: float
    bic: float
    #: Passes over the data, from the start that won.
    iterations: int
    #: False if EM stopped at `hmm_max_iterations`.
    is_converged: bool
    #: At that start, and after each iteration.
    log_likelihoods: tuple[float, ...]


def fit_hmm(
    symbols: ArrayLike,
    lengths: ArrayLike | None = None,
    *,
    states: int | None = None,
    start: HiddenMarkovModel | None = None,
    accelerate: bool = True,
    hmm_starts: int = DEFAULTS.hmm_starts,
    hmm_max_iterations: int = DEFAULTS.hmm_max_iterations,
    hmm_tolerance: float = DEFAULTS.hmm_tolerance,
    seed: int = DEFAULTS.seed,
    threads: int | None = DEFAULTS.threads,
) -> HmmFit:
    """Fit by Baum-Welch: with a number of `states` from seeded starts, or from one `start`.

    With `accelerate=False` each iteration is a plain EM step. The other keywords are the settings
    of the same names. A tolerance of zero runs every iteration.
    """
    if (states is None) == (start is None):
        raise LossmartError("Give either states or start.")
    size = states if start is None else len(start.initial)
    settings = DEFAULTS.overridden(
        {
            "min_hidden_states": size,
            "max_hidden_states": size,
            "hmm_starts": hmm_starts,
            "hmm_max_iterations": hmm_max_iterations,
            "hmm_tolerance": hmm_tolerance,
            "seed": seed,
            "threads": threads,
        }
    )
    whole: Shards[Sequences] = Shards([sequences_from(symbols, lengths)])
    if start is None:
        return HmmFitter(whole, 0, settings, accelerate).fit_each_size()[0]
    return HmmFitter(whole, start.emissions.shape[1], settings, accelerate).fit_from(start)


def select_hmm(
    symbols: ArrayLike,
    lengths: ArrayLike | None = None,
    *,
    min_hidden_states: int = DEFAULTS.min_hidden_states,
    max_hidden_states: int = DEFAULTS.max_hidden_states,
    hmm_starts: int = DEFAULTS.hmm_starts,
    hmm_max_iterations: int = DEFAULTS.hmm_max_iterations,
    hmm_tolerance: float = DEFAULTS.hmm_tolerance,
    seed: int = DEFAULTS.seed,
    threads: int | None = DEFAULTS.threads,
) -> list[HmmFit]:
    """One fit for each number of states, with the lowest BIC first. The keywords are settings."""
    settings = DEFAULTS.overridden(
        {
            "min_hidden_states": min_hidden_states,
            "max_hidden_states": max_hidden_states,
            "hmm_starts": hmm_starts,
            "hmm_max_iterations": hmm_max_iterations,
            "hmm_tolerance": hmm_tolerance,
            "seed": seed,
            "threads": threads,
        }
    )
    fits = HmmFitter(Shards([sequences_from(symbols, lengths)]), 0, settings).fit_each_size()
    return sorted(fits, key=lambda fit: fit.bic)


class HmmFitter:
    """Fits to one set of sequences. Its models emit at least `symbols` symbols."""

    def __init__(
        self,
        shards: Shards[Sequences],
        symbols: int,
        settings: TelematicsSettings,
        accelerate: bool = True,
    ) -> None:
        counts = sum(shards.map(_symbol_counts), np.zeros(MAX_SYMBOLS, dtype=np.int64))
        counts = counts[: max(symbols, np.flatnonzero(counts)[-1] + 1)]
        self._shards, self._seconds = shards, int(counts.sum())
        self._frequencies = counts / self._seconds
        self._em = BaumWelch(shards, len(counts), settings.threads)
        self._settings = settings
        self._accelerate = accelerate

    def fit_from(self, start: HiddenMarkovModel) -> HmmFit:
        missing = self._em.symbols - start.emissions.shape[1]
        emissions = np.pad(start.emissions, [(0, 0), (0, missing)])
        packed = Parameters(start.initial, start.transitions, emissions).packed()
        ascent = self._ascend(packed, self._settings.hmm_max_iterations, len(start.initial))
        if not math.isfinite(ascent.objectives[0]):
            raise NotEstimableError("The start rules out a sequence, and EM cannot leave a zero.")
        return self._result(ascent, len(start.initial))

    def fit_each_size(self) -> list[HmmFit]:
        settings, sample = self._settings, sample_for_starts(self._shards, self._seconds)
        fits: list[HmmFit] = []
        for states in range(settings.min_hidden_states, settings.max_hidden_states + 1):
            stream = random_stream(settings.seed, "hmm", str(states))
            starts = [
                seeded_start(sample, self._frequencies, states, stream)
                for _ in range(settings.hmm_starts)
            ]
            if fits:
                model = fits[-1].model
                smaller = Parameters(model.initial, model.transitions, model.emissions)
                starts += [
                    split_start(smaller, state, self._frequencies, stream)
                    for state in range(states - 1)
                ]
            climb, packed = partial(self._ascend, states=states), [s.packed() for s in starts]
            best = race(climb, packed, settings.hmm_max_iterations, settings.threads)
            fits.append(self._result(best, states))
        return fits

    def _ascend(self, start: Floats, max_iterations: int, states: int) -> Ascent:
        min_gain = self._settings.hmm_tolerance * self._seconds
        update = partial(self._em.update, states=states)
        return ascend(update, start, max_iterations, min_gain, self._accelerate)

    def _result(self, ascent: Ascent, states: int) -> HmmFit:
        log_likelihood = ascent.objectives[-1]
        parameters = states**2 - 1 + states * (int(np.count_nonzero(self._frequencies)) - 1)
        return HmmFit(
            model=HiddenMarkovModel(*self._em.unpacked(ascent.parameters, states)),
            states=states,
            log_likelihood=log_likelihood,
            parameters=parameters,
            aic=2 * parameters - 2 * log_likelihood,
            bic=math.log(self._seconds) * parameters - 2 * log_likelihood,
            iterations=len(ascent.objectives) - 1,
            is_converged=ascent.is_converged,
            log_likelihoods=tuple(ascent.objectives),
        )


def _symbol_counts(sequences: Sequences) -> Integers:
    return np.bincount(sequences.codes, minlength=MAX_SYMBOLS)
