"""The engine beside the sum over every path, and beside logarithms where doubles underflow."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from lossmart import NotEstimableError
from lossmart.telematics import HiddenMarkovModel, fit_hmm
from tests.support.hmm import in_hmmlearn, random_model


def rows(count, width):
    row = st.lists(st.sampled_from([0, 0, 1e-30, 0.01, 1, 3]), min_size=width, max_size=width)
    matrix = st.lists(row.filter(any), min_size=count, max_size=count).map(np.array)
    return matrix.map(lambda weights: weights / weights.sum(axis=1, keepdims=True))


models = st.integers(1, 3).flatmap(
    lambda n: st.builds(HiddenMarkovModel, rows(1, n).map(np.ravel), rows(n, n), rows(n, 3))
)
# No model knows symbol 3. Repeats make pairs frequent enough to be merged.
trips = st.lists(st.lists(st.integers(0, 3), min_size=1, max_size=6), min_size=1, max_size=3)
repeats = st.sampled_from([1, 60])


def path_probabilities(model, trip):
    def emitted(state, symbol):
        is_known = symbol < model.emissions.shape[1] and model.emissions[:, symbol].any()
        return model.emissions[state, symbol] if is_known else 1.0

    paths = list(product(range(len(model.initial)), repeat=len(trip)))
    return {
        path: np.prod(
            [
                model.initial[path[0]],
                *model.transitions[list(path[:-1]), list(path[1:])],
                *map(emitted, path, trip),
            ],
            dtype=np.longdouble,
        )
        for path in paths
    }


def joined(trips, times=1):
    return np.concatenate(trips * times), [len(trip) for trip in trips] * times


def log(probability):
    with np.errstate(divide="ignore"):
        return float(np.log(probability))


def one_step(symbols, lengths, start):
    return fit_hmm(symbols, lengths, start=start, accelerate=False, hmm_max_iterations=1).model


@settings(max_examples=200)
@given(models, trips, repeats)
def test_the_likelihood_is_the_sum_over_all_paths(model, trips, times):
    expected = times * sum(log(sum(path_probabilities(model, trip).values())) for trip in trips)
    assert model.log_likelihood(*joined(trips, times)) == pytest.approx(expected, 1e-10, 1e-10)


@settings(max_examples=200)
@given(models, trips)
def test_viterbi_finds_a_likeliest_path(model, trips):
    symbols, lengths = joined(trips)
    found = model.decode(symbols, lengths)
    paths = np.split(found.states, np.cumsum(lengths)[:-1])
    for trip, path, score in zip(trips, paths, found.scores, strict=True):
        probabilities = path_probabilities(model, trip)
        assert score == pytest.approx(log(max(probabilities.values())), 1e-10, 1e-10)
        assert score == pytest.approx(log(probabilities[tuple(path)]), 1e-10, 1e-10)


@settings(max_examples=200)
@given(models, trips, repeats)
def test_an_em_step_counts_over_all_paths(model, trips, times):
    trips = [[symbol % 3 for symbol in trip] for trip in trips]
    weights = [path_probabilities(model, trip) for trip in trips]
    if (
        not all(any(w.values()) for w in weights)
        or not model.emissions.any(0)[joined(trips)[0]].all()
    ):
        with pytest.raises(NotEstimableError, match="rules out"):
            one_step(*joined(trips, times), model)
        return
    before = (model.initial, model.transitions, model.emissions)
    starts, moves, shown = counts = [np.zeros_like(part) for part in before]
    for trip, probabilities in zip(trips, weights, strict=True):
        for path, probability in probabilities.items():
            share = float(probability / sum(probabilities.values()))
            starts[path[0]] += share
            np.add.at(moves, (list(path[:-1]), list(path[1:])), share)
            np.add.at(shown, (list(path), trip), share)
    after = one_step(*joined(trips, times), model)
    found = (after.initial, after.transitions, after.emissions)
    for count, old, new in zip(
        *(map(np.atleast_2d, x) for x in (counts, before, found)), strict=True
    ):
        totals = count.sum(axis=1)
        assert_allclose(
            new[totals > 1e-40], (count.T / (totals + 1e-300)).T[totals > 1e-40], 1e-9, 1e-25
        )
        assert_allclose(new[totals == 0], old[totals == 0])


@settings(max_examples=25)
@given(models)
def test_one_symbol_for_100_000_seconds(model):
    symbol = int(model.emissions[model.initial.argmax()].argmax())
    symbols = np.full(100_000, symbol)
    # The power of one matrix, by squaring, in logarithms.
    with np.errstate(divide="ignore"):
        power = np.log(model.transitions) + np.log(model.emissions[:, symbol])
        total = best = np.log(model.initial) + np.log(model.emissions[:, symbol])
    best_power = power
    for bit in reversed(f"{len(symbols) - 1:b}"):
        if bit == "1":
            total = np.logaddexp.reduce(total[:, None] + power)
            best = np.max(best[:, None] + best_power, axis=0)
        power = np.logaddexp.reduce(power[:, :, None] + power, axis=1)
        best_power = np.max(best_power[:, :, None] + best_power, axis=1)
    assert model.log_likelihood(symbols) == pytest.approx(np.logaddexp.reduce(total), 1e-9, 1e-9)
    assert model.decode(symbols).scores[0] == pytest.approx(best.max(), 1e-9, 1e-9)


@pytest.mark.parametrize(
    "runs",
    [
        [(0, 2000), (1, 4000)],
        # Scaled passes lose the true state in both directions, and agree on the wrong one.
        [(0, 2000), (1, 10_000), (0, 2000)],
        [(0, 100_000), (2, 1)],
    ],
)
def test_a_state_that_is_weak_for_a_long_run_can_still_be_the_true_one(runs):
    model = HiddenMarkovModel([0.5, 0.5], np.eye(2), [[0.9, 0.1, 0], [0.1, 0.8, 0.1]])
    hard = np.concatenate([np.full(length, symbol) for symbol, length in runs])
    symbols, lengths = joined([[0, 0, 1], hard, [0] * 50, [1, 0]])
    peer = in_hmmlearn(model, "log")
    expected = peer.score(symbols[:, None], lengths)
    assert model.log_likelihood(symbols, lengths) == pytest.approx(expected, rel=1e-10)
    assert model.decode(hard).states.all()
    peer.fit(symbols[:, None], lengths)
    assert_allclose(one_step(symbols, lengths, model).emissions, peer.emissionprob_, rtol=1e-6)


def test_trips_of_one_second_leave_the_transitions_alone():
    start = random_model(np.random.default_rng(0), 3, 4)
    symbols = [0, 1, 1, 3] * 30
    fit = fit_hmm(symbols, [1] * 120, start=start)
    assert_allclose(fit.model.transitions, start.transitions)
    assert_allclose(fit.model.initial @ fit.model.emissions, [0.25, 0.5, 0, 0.25], atol=1e-6)


def test_an_impossible_trip_gets_the_path_with_the_fewest_impossible_steps():
    model = HiddenMarkovModel([0.5, 0.5], np.eye(2), np.eye(2))
    found = model.decode([0, 0, 0, 1, 1, 1, 1], [6, 1])
    assert found.states.tolist() == [0, 0, 0, 1, 1, 1, 1]
    assert found.scores.tolist() == [-np.inf, np.log(0.5)]
