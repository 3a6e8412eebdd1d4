"""Where EM starts. Flat random starts mostly end far below the best likelihood."""

from operator import methodcaller

import numpy as np

from lossmart.numerics.arrays import Floats
from lossmart.numerics.hmm.sequences import Sequences, joined
from lossmart.numerics.shards import Shards
from lossmart.telematics.baum_welch import Parameters

_SAMPLE_SECONDS = 1 << 24
_WINDOWS = 4096
_WINDOW_SECONDS = 60
_STAY = 0.9
# The weight that keeps every probability off zero, from which EM never returns.
_BLUR = 0.02


def sample_for_starts(shards: Shards[Sequences], seconds: int) -> Sequences:
    """All of a small fleet, and a share of every shard of a large one."""
    return joined(shards.map(methodcaller("thinned", -(-seconds // _SAMPLE_SECONDS))))


def seeded_start(
    sequences: Sequences, frequencies: Floats, states: int, stream: np.random.Generator
) -> Parameters:
    """Each state resembles a minute of the data, and the minutes differ: as in k-means++."""
    firsts = stream.integers(len(sequences.codes), size=(_WINDOWS, 1))
    seconds = sequences.codes[(firsts + np.arange(_WINDOW_SECONDS)) % len(sequences.codes)]
    cells = (np.arange(_WINDOWS)[:, None] * len(frequencies) + seconds).ravel()
    shares = np.bincount(cells, minlength=_WINDOWS * len(frequencies)).reshape(_WINDOWS, -1)
    roots = np.sqrt(shares / _WINDOW_SECONDS)

    emissions, distances = [], np.full(_WINDOWS, np.inf)
    chosen = 0
    for _ in range(states):
        emissions.append(roots[chosen] ** 2 + _BLUR * _jittered(frequencies, stream))
        distances = np.minimum(distances, ((roots - roots[chosen]) ** 2).sum(axis=1) + 1e-12)
        chosen = stream.choice(_WINDOWS, p=distances / distances.sum())
    moves = (1 - _STAY) * stream.dirichlet(np.full(states, 2.0), states)
    return Parameters(np.ones(states), _STAY * np.eye(states) + moves, np.array(emissions))


def _jittered(values: Floats, stream: np.random.Generator) -> Floats:
    return values * stream.lognormal(0, 0.5, values.shape)


def split_start(
    smaller: Parameters, state: int, frequencies: Floats, stream: np.random.Generator
) -> Parameters:
    """A fitted model with one of its states cut in two, of which each tends to persist."""
    states = len(smaller.initial) + 1
    origins = np.append(np.arange(states - 1), state)
    twins = [state, states - 1]
    halves = np.where(origins == state, 0.5, 1.0)
    transitions = smaller.transitions[np.ix_(origins, origins)] * halves
    transitions[np.ix_(twins, twins)] *= 2 * np.array([[_STAY, 1 - _STAY], [1 - _STAY, _STAY]])
    emissions = smaller.emissions[origins]
    emissions[twins] = _jittered(emissions[twins], stream)
    return Parameters(
        smaller.initial[origins] * halves + _BLUR / states,
        transitions + _BLUR**2 / states,
        emissions + _BLUR**2 * frequencies,
    )
