"""Forward-backward in logarithms, one second at a time: slow, but nothing can underflow."""

import numpy as np

from lossmart._common.arrays import Floats, kernel
from lossmart.telematics._engine.sequences import Codes


def counts_in_log_space(letters: Codes, letter_matrices: Floats) -> tuple[float, Floats]:
    """The log-likelihood of one sequence, and its expected counts."""
    with np.errstate(divide="ignore"):
        logs = np.log(letter_matrices)
    counts = np.zeros_like(letter_matrices)
    return _sweep(letters, logs, counts), counts


@kernel
def _sweep(letters: Codes, logs: Floats, counts: Floats) -> float:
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
                counts[letters[t], i, j] += np.exp(alphas[t, i] + onward)
                betas[i] = np.logaddexp(betas[i], onward)
    return float(shifts.sum())
