"""Forward-backward in logarithms, one second at a time: slow, but nothing can underflow."""

from itertools import pairwise

import numpy as np

from lossmart.numerics.arrays import Floats, kernel
from lossmart.numerics.hmm.sequences import Codes, Sequences


def counts_in_log_space(codes: Codes, code_matrices: Floats) -> tuple[float, Floats]:
    """Return the log-likelihood of one sequence, and its expected counts."""
    counts = np.zeros_like(code_matrices)
    posteriors = np.zeros((len(codes), code_matrices.shape[1]))
    return _forward_backward(codes, _logs(code_matrices), counts, posteriors), counts


def posteriors_in_log_space(sequences: Sequences, code_matrices: Floats) -> Floats:
    """Return each second's probability of each state, or zeros in an impossible sequence."""
    logs, counts = _logs(code_matrices), np.zeros_like(code_matrices)
    posteriors = np.zeros((len(sequences.codes), logs.shape[1]))
    for start, stop in pairwise(sequences.bounds):
        _forward_backward(sequences.codes[start:stop], logs, counts, posteriors[start:stop])
    return posteriors


def _logs(code_matrices: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(code_matrices)


@kernel
def _forward_backward(codes: Codes, logs: Floats, counts: Floats, posteriors: Floats) -> float:
    states = logs.shape[1]
    alphas = np.full((len(codes) + 1, states), -np.inf)
    alphas[0, 0] = 0.0
    # Keeping each row near zero keeps its digits, however long the sequence is.
    shifts = np.empty(len(codes))
    for t, code in enumerate(codes):
        shift = -np.inf
        for j in range(states):
            for i in range(states):
                alphas[t + 1, j] = np.logaddexp(alphas[t + 1, j], alphas[t, i] + logs[code, i, j])
            shift = np.logaddexp(shift, alphas[t + 1, j])
        if shift == -np.inf:
            return -np.inf
        shifts[t] = shift
        for j in range(states):
            alphas[t + 1, j] -= shift

    betas = np.zeros(states)
    for t in range(len(codes) - 1, -1, -1):
        after, betas = betas, np.full(states, -np.inf)
        for i in range(states):
            for j in range(states):
                onward = logs[codes[t], i, j] + after[j] - shifts[t]
                posterior = np.exp(alphas[t, i] + onward)
                counts[codes[t], i, j] += posterior
                posteriors[t, j] += posterior
                betas[i] = np.logaddexp(betas[i], onward)
    return float(shifts.sum())
