"""Forward-backward in logarithms, one second at a time: slow, but nothing can underflow."""

from itertools import pairwise

import numpy as np

from lossmart.numerics.arrays import Floats, kernel
from lossmart.numerics.hmm.sequences import Codes, Sequences


def counts_in_log_space(letters: Codes, letter_matrices: Floats) -> tuple[float, Floats]:
    """The log-likelihood of one sequence, and its expected counts."""
    counts, posteriors = (
        np.zeros_like(letter_matrices),
        np.zeros((len(letters), letter_matrices.shape[1])),
    )
    return _sweep(letters, _logs(letter_matrices), counts, posteriors), counts


def posteriors_in_log_space(letters: Sequences, letter_matrices: Floats) -> Floats:
    """Each second's probability of each state. They are all zero in an impossible sequence."""
    logs, counts = _logs(letter_matrices), np.zeros_like(letter_matrices)
    posteriors = np.zeros((len(letters.codes), logs.shape[1]))
    for start, stop in pairwise(letters.bounds):
        _sweep(letters.codes[start:stop], logs, counts, posteriors[start:stop])
    return posteriors


def _logs(letter_matrices: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(letter_matrices)


@kernel
def _sweep(letters: Codes, logs: Floats, counts: Floats, posteriors: Floats) -> float:
    states = logs.shape[1]
    alphas = np.full((len(letters) + 1, states), -np.inf)
    alphas[0, 0] = 0.0
    # Keeping each row near zero keeps its digits, however long the sequence is.
    shifts = np.empty(len(letters))
    for t, letter in enumerate(letters):
        shift = -np.inf
        for j in range(states):
            for i in range(states):
                alphas[t + 1, j] = np.logaddexp(alphas[t + 1, j], alphas[t, i] + logs[letter, i, j])
            shift = np.logaddexp(shift, alphas[t + 1, j])
        if shift == -np.inf:
            return -np.inf
        shifts[t] = shift
        for j in range(states):
            alphas[t + 1, j] -= shift

    betas = np.zeros(states)
    for t in range(len(letters) - 1, -1, -1):
        after, betas = betas, np.full(states, -np.inf)
        for i in range(states):
            for j in range(states):
                onward = logs[letters[t], i, j] + after[j] - shifts[t]
                chance = np.exp(alphas[t, i] + onward)
                counts[letters[t], i, j] += chance
                posteriors[t, j] += chance
                betas[i] = np.logaddexp(betas[i], onward)
    return float(shifts.sum())
