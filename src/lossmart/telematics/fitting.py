"""Fit a hidden Markov model from several starts, and choose its number of states."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from lossmart.catalog.analyses.telematics import DEFAULTS, TelematicsSettings
from lossmart.errors import LossmartError
from lossmart.numerics.arrays import Integers
from lossmart.numerics.hmm.em import EmOptimizer, EmResult
from lossmart.numerics.hmm.sequences import Sequences
from lossmart.numerics.progress import Progress
from lossmart.numerics.shards import Shards
from lossmart.numerics.streams import random_stream
from lossmart.telematics.baum_welch import BaumWelch, Parameters
from lossmart.telematics.model import HiddenMarkovModel
from lossmart.telematics.starts import sample_for_starts, starting_values
from lossmart.telematics.symbols import MAX_SYMBOLS, sequences_from


@dataclass(frozen=True, kw_only=True, eq=False)
class HmmFit:
    """The best fit found with one number of states, as `fit_hmm` and `select_hmm` return it.

    Attributes
    ----------
    model : HiddenMarkovModel
        The fitted probabilities.
    states : int
        The number of hidden states.
    log_likelihood : float
        The natural log of the probability of the data under the model.
    parameters : int
        The number of free parameters, counted over the symbols that occur.
    aic, bic : float
        Akaike's and the Bayesian information criterion. Lower is better. BIC takes the number of
        seconds as the sample size.
    iterations : int
        The passes over the data from the start that won.
    is_converged : bool
        False if EM stopped at `hmm_max_iterations`.
    log_likelihoods : tuple of float
        The log-likelihood at that start, and after each iteration.

    Examples
    --------
    >>> symbols = ([0] * 50 + [1] * 50) * 4
    >>> fit = fit_hmm(symbols, states=2)
    >>> fit.states, fit.parameters, fit.is_converged
    (2, 5, True)
    """

    model: HiddenMarkovModel
    states: int
    log_likelihood: float
    parameters: int
    aic: float
    bic: float
    iterations: int
    is_converged: bool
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
    """Fit a hidden Markov model of one size by the Baum-Welch algorithm.

    Give either `states`, to try several seeded starts and keep the best, or one `start` of your
    own. EM finds local maxima, so another seed can find other states.

    Parameters
    ----------
    symbols : array of int, shape (seconds,)
        The symbol of each second, from 0 to 1,023, with the sequences end to end.
    lengths : array of int, shape (sequences,), optional
        The seconds in each sequence. By default the symbols are one sequence.
    states : int, optional
        The number of hidden states, from 1 to 32.
    start : HiddenMarkovModel, optional
        A model to continue from.
    accelerate : bool
        Whether to speed EM up with SQUAREM. If false, each iteration is a plain EM step.
    hmm_starts : int
        How many seeded starts to try for each number of states.
    hmm_max_iterations : int
        The most passes over the data from one start.
    hmm_tolerance : float
        EM has converged when it gains less log-likelihood than this for each second of data.
        Zero runs every iteration.
    seed : int
        The seed of the starts.
    threads : int, optional
        How many threads to use, by default one for each core. The result does not depend on it.

    Returns
    -------
    HmmFit
        The model, with its likelihood and the history of EM.

    Raises
    ------
    LossmartError
        If an array or a setting is invalid, or unless just one of `states` and `start` is given.
    NotEstimableError
        If the data is impossible under `start`.

    Examples
    --------
    >>> symbols = ([0] * 50 + [1] * 50) * 4
    >>> fit = fit_hmm(symbols, lengths=[200, 200], states=2)
    >>> fit.model.transitions.diagonal().round(1).tolist()
    [1.0, 1.0]
    >>> round(fit.log_likelihood)
    -31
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
    shards: Shards[Sequences] = Shards([sequences_from(symbols, lengths)])
    if start is None:
        return HmmFitter(shards, 0, settings, accelerate).fit_each_size()[0]
    return HmmFitter(shards, start.emissions.shape[1], settings, accelerate).fit_from(start)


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
    """Fit a hidden Markov model with each number of states, and rank the fits by BIC.

    Parameters
    ----------
    symbols : array of int, shape (seconds,)
        The symbol of each second, from 0 to 1,023, with the sequences end to end.
    lengths : array of int, shape (sequences,), optional
        The seconds in each sequence. By default the symbols are one sequence.
    min_hidden_states, max_hidden_states : int
        The fewest and the most states to try, from 1 to 32.
    hmm_starts : int
        How many seeded starts to try for each number of states.
    hmm_max_iterations : int
        The most passes over the data from one start.
    hmm_tolerance : float
        EM has converged when it gains less log-likelihood than this for each second of data.
        Zero runs every iteration.
    seed : int
        The seed of the starts.
    threads : int, optional
        How many threads to use, by default one for each core. The result does not depend on it.

    Returns
    -------
    list of HmmFit
        One fit for each number of states, with the lowest BIC first.

    Raises
    ------
    LossmartError
        If an array or a setting is invalid.

    Examples
    --------
    >>> symbols = ([0] * 50 + [1] * 50) * 4
    >>> fits = select_hmm(symbols, min_hidden_states=1, max_hidden_states=3)
    >>> [fit.states for fit in fits]
    [2, 3, 1]
    """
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
        min_gain = settings.hmm_tolerance * self._seconds
        self._optimizer = EmOptimizer(settings.hmm_max_iterations, min_gain, accelerate)

    def fit_from(self, start: HiddenMarkovModel) -> HmmFit:
        states, symbols = start.emissions.shape
        emissions = np.pad(start.emissions, [(0, 0), (0, self._em.symbols - symbols)])
        packed = Parameters(start.initial, start.transitions, emissions).packed()
        update = partial(self._em.update, states=states)
        return self._summarize(self._optimizer.run_checked(update, packed), states)

    def fit_each_size(self) -> list[HmmFit]:
        """Fit each number of states in rising order, so that each fit seeds the next."""
        settings, sample = self._settings, sample_for_starts(self._shards, self._seconds)
        fits, smaller = [], None
        sizes = range(settings.min_hidden_states, settings.max_hidden_states + 1)
        with Progress(sum(sizes)) as progress:
            for states in sizes:
                stream, count = (
                    random_stream(settings.seed, "hmm", str(states)),
                    settings.hmm_starts,
                )
                starts = starting_values(sample, self._frequencies, states, count, smaller, stream)
                update, packed = (
                    partial(self._em.update, states=states),
                    [s.packed() for s in starts],
                )
                best = self._optimizer.multistart(update, packed, settings.threads)
                fits.append(self._summarize(best, states))
                smaller = self._em.unpacked(best.parameters, states)
                progress.advance(states)
        return fits

    def _summarize(self, result: EmResult, states: int) -> HmmFit:
        log_likelihood = result.objectives[-1]
        parameters = states**2 - 1 + states * (int(np.count_nonzero(self._frequencies)) - 1)
        return HmmFit(
            model=HiddenMarkovModel(*self._em.unpacked(result.parameters, states)),
            states=states,
            log_likelihood=log_likelihood,
            parameters=parameters,
            aic=2 * parameters - 2 * log_likelihood,
            bic=math.log(self._seconds) * parameters - 2 * log_likelihood,
            iterations=len(result.objectives) - 1,
            is_converged=result.is_converged,
            log_likelihoods=tuple(result.objectives),
        )


def _symbol_counts(sequences: Sequences) -> Integers:
    return np.bincount(sequences.codes, minlength=MAX_SYMBOLS)
