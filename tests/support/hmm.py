"""Hidden Markov models to test with, and hmmlearn's copy of one."""

import numpy as np
from hmmlearn.hmm import CategoricalHMM

from lossmart.telematics import HiddenMarkovModel, LossHmm


def random_model(rng, states, symbols, stay=0.9, focus=1.0):
    return HiddenMarkovModel(
        rng.dirichlet(np.ones(states)),
        stay * np.eye(states) + (1 - stay) * rng.dirichlet(np.ones(states), states),
        rng.dirichlet(np.full(symbols, focus), states),
    )


def random_loss_model(rng, classes, symbols, chance):
    chain, size = random_model(rng, classes, symbols), (classes, symbols)
    return LossHmm(
        initial=chain.initial,
        transitions=chain.transitions,
        first_behaviors=chain.emissions,
        behaviors=rng.dirichlet(np.ones(symbols), size),
        loss_probabilities=chance * rng.uniform(0.5, 1.5, size),
        shapes=rng.uniform(0.5, 4, size),
        scales=rng.lognormal(7, 1, size),
    )


def in_hmmlearn(model, implementation="scaling", iterations=1):
    states, symbols = model.emissions.shape
    peer = CategoricalHMM(
        states,
        n_features=symbols,
        implementation=implementation,
        init_params="",
        n_iter=iterations,
        tol=-np.inf,
    )
    peer.startprob_, peer.transmat_ = model.initial.copy(), model.transitions.copy()
    peer.emissionprob_ = model.emissions.copy()
    return peer


def sample(model, lengths, rng):
    """All sequences advance together, each draw by inverting a distribution."""

    def draw(rows):
        return (rows.cumsum(axis=1)[:, :-1] < rng.random((len(rows), 1))).sum(axis=1)

    states = draw(np.tile(model.initial, (len(lengths), 1)))
    symbols = []
    for _ in range(max(lengths)):
        symbols.append(draw(model.emissions[states]))
        states = draw(model.transitions[states])
    rows = np.transpose(symbols)
    return np.concatenate([row[:length] for row, length in zip(rows, lengths, strict=True)])
