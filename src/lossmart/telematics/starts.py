"""Starting values for EM. Flat random starts mostly end far below the best likelihood."""

import math
from operator import methodcaller

import numpy as np

from lossmart.numerics.arrays import Floats
from lossmart.numerics.hmm.sequences import Sequences, concatenate
from lossmart.numerics.shards import Shards
from lossmart.telematics.baum_welch import Parameters

_SAMPLE_SECONDS = 1 << 24
_WINDOWS = 4096
_WINDOW_SECONDS = 60
_PERSISTENCE = 0.9
# The weight that keeps every probability off zero, from which EM never returns.
_SMOOTHING = 0.02


def sample_for_starts(shards: Shards[Sequences], seconds: int) -> Sequences:
    """Return all of a small fleet, and a share of every shard of a large one."""
    return concatenate(shards.map(methodcaller("subsample", math.ceil(seconds / _SAMPLE_SECONDS))))


def starting_values(
    sample: Sequences,
    frequencies: Floats,
    states: int,
    count: int,
    smaller: Parameters | None,
    stream: np.random.Generator,
) -> list[Parameters]:
    """Draw `count` starts from the data, and one from each state of a fit with one state fewer."""
    starts = [_seeded_start(sample, frequencies, states, stream) for _ in range(count)]
    if smaller is not None:
        starts += [_split_start(smaller, state, frequencies, stream) for state in range(states - 1)]
    return starts


def _seeded_start(
    sequences: Sequences, frequencies: Floats, states: int, stream: np.random.Generator
) -> Parameters:
    """Make each state resemble a minute of the data, with the minutes chosen as in k-means++."""
    firsts = stream.integers(len(sequences.codes), size=(_WINDOWS, 1))
    seconds = sequences.codes[(firsts + np.arange(_WINDOW_SECONDS)) % len(sequences.codes)]
    cells = (np.arange(_WINDOWS)[:, None] * len(frequencies) + seconds).ravel()
    shares = np.bincount(cells, minlength=_WINDOWS * len(frequencies)).reshape(_WINDOWS, -1)
    roots = np.sqrt(shares / _WINDOW_SECONDS)

    emissions, distances = [], np.full(_WINDOWS, np.inf)
    chosen = 0
    for _ in range(states):
        emissions.append(roots[chosen] ** 2 + _SMOOTHING * _jittered(frequencies, stream))
        distances = np.minimum(distances, ((roots - roots[chosen]) ** 2).sum(axis=1) + 1e-12)
        chosen = stream.choice(_WINDOWS, p=distances / distances.sum())
    switches = (1 - _PERSISTENCE) * stream.dirichlet(np.full(states, 2.0), states)
    return Parameters(
        np.ones(states), _PERSISTENCE * np.eye(states) + switches, np.array(emissions)
    )


def _jittered(values: Floats, stream: np.random.Generator) -> Floats:
    return values * stream.lognormal(0, 0.5, values.shape)


def _split_start(
    smaller: Parameters, state: int, frequencies: Floats, stream: np.random.Generator
) -> Parameters:
    """Cut one state of a fitted model into two, of which each tends to persist."""
    states = len(smaller.initial) + 1
    origins = np.append(np.arange(states - 1), state)
    twins = [state, states - 1]
    halves = np.where(origins == state, 0.5, 1.0)
    transitions = smaller.transitions[np.ix_(origins, origins)] * halves
    transitions[np.ix_(twins, twins)] *= 2 * np.where(np.eye(2), _PERSISTENCE, 1 - _PERSISTENCE)
    emissions = smaller.emissions[origins]
    emissions[twins] = _jittered(emissions[twins], stream)
    return Parameters(
        smaller.initial[origins] * halves + _SMOOTHING / states,
        transitions + _SMOOTHING**2 / states,
        emissions + _SMOOTHING**2 * frequencies,
    )
