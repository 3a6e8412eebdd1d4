"""A whole fit of the three-layer model to 10 million seconds, in a process of its own."""

import numpy as np

from lossmart.telematics import fit_loss_hmm
from tests.support.hmm import random_loss_model

LENGTHS = [1000] * 10_000

if __name__ == "__main__":
    # Symbols that hardly repeat do not compress, which is the worst case for memory.
    truth, start = (random_loss_model(np.random.default_rng(seed), 7, 32, 1e-4) for seed in (0, 1))
    drawn = truth.sample(LENGTHS)
    fit_loss_hmm(drawn.symbols, LENGTHS, losses=drawn.losses, start=start, hmm_max_iterations=20)
