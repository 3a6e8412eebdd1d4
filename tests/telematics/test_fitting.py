import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from lossmart import LossmartError
from lossmart.telematics import HiddenMarkovModel, fit_hmm, select_hmm
from tests.support.hmm import random_model, sample

TRUTH = HiddenMarkovModel(
    [0.6, 0.3, 0.1],
    [[0.97, 0.02, 0.01], [0.03, 0.95, 0.02], [0.02, 0.04, 0.94]],
    [[0.8, 0.15, 0.05, 0, 0], [0.2, 0.6, 0.1, 0, 0.1], [0.05, 0.15, 0.3, 0, 0.5]],
)
LENGTHS = [300] * 200
SYMBOLS = sample(TRUTH, LENGTHS, np.random.default_rng(1))


def test_bic_finds_the_planted_model():
    fits = select_hmm(SYMBOLS, LENGTHS, max_hidden_states=4, hmm_starts=3)
    best = fits[0]
    assert (best.states, best.is_converged, len(fits)) == (3, True, 3)
    # Symbol 3 never occurs.
    assert best.parameters == 2 + 3 * 2 + 3 * 3
    order = np.argsort(-best.model.emissions[:, 0])
    assert_allclose(best.model.emissions[order], TRUTH.emissions, atol=0.015)
    assert_allclose(best.model.transitions[np.ix_(order, order)], TRUTH.transitions, atol=0.008)
    assert best.log_likelihood == pytest.approx(best.model.log_likelihood(SYMBOLS, LENGTHS))


def test_acceleration_reaches_the_same_maximum_in_fewer_passes():
    # States that look alike make plain EM crawl.
    start = HiddenMarkovModel([0.5, 0.5], [[0.9, 0.1], [0.1, 0.9]], [[0.6, 0.4], [0.3, 0.7]])
    symbols = sample(start, LENGTHS, np.random.default_rng(2))
    fast, plain = (
        fit_hmm(symbols, LENGTHS, start=start, accelerate=on, hmm_tolerance=1e-12)
        for on in (True, False)
    )
    assert fast.log_likelihood == pytest.approx(plain.log_likelihood, abs=1e-5)
    assert fast.iterations < plain.iterations / 2


@pytest.mark.parametrize("limit", [0, 1, 2, 3, 4, 5, 26])
def test_a_fit_that_is_cut_short_says_so(limit):
    fit = fit_hmm(SYMBOLS, LENGTHS, states=5, hmm_starts=2, hmm_max_iterations=limit)
    assert (fit.iterations, fit.is_converged) == (limit, False)
    assert fit.log_likelihood == pytest.approx(fit.model.log_likelihood(SYMBOLS, LENGTHS), 1e-12)


@settings(max_examples=40)
@given(
    st.integers(0, 1000), st.integers(1, 4), st.lists(st.integers(1, 80), min_size=1, max_size=5)
)
def test_the_likelihood_never_falls_and_new_symbols_stay_finite(seed, states, lengths):
    rng = np.random.default_rng(seed)
    symbols = sample(random_model(rng, 2, 3, focus=0.2), lengths, rng)
    fit = fit_hmm(symbols, lengths, states=states, hmm_starts=2, hmm_max_iterations=60, seed=seed)
    assert np.diff(fit.log_likelihoods).min() > -1e-9
    symbols[::3] = 9
    assert np.isfinite(fit.model.log_likelihood(symbols, lengths))


def test_a_state_that_nothing_leads_to_keeps_its_rows():
    start = HiddenMarkovModel([1, 0], [[1, 0], [0.3, 0.7]], [[0.5, 0.5], [0.1, 0.9]])
    fit = fit_hmm([0, 0, 0, 1] * 500, start=start)
    assert_allclose(fit.model.transitions, start.transitions)
    assert_allclose(fit.model.emissions, [[0.75, 0.25], [0.1, 0.9]])


def test_columns_floats_and_lists_are_the_same_symbols():
    expected = TRUTH.log_likelihood(SYMBOLS, LENGTHS)
    for symbols in (SYMBOLS[:, None], SYMBOLS * 1.0, SYMBOLS.tolist(), pd.Series(SYMBOLS)):
        assert TRUTH.log_likelihood(symbols, np.array(LENGTHS, dtype=np.uint16)) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_hmm([0, 1]), "either states or start"),
        (lambda: fit_hmm([0, 1], states=33), "states"),
        (lambda: fit_hmm([], states=2), "symbols is empty"),
        (lambda: fit_hmm([0, -1], states=2), "-1 at position 1"),
        (lambda: fit_hmm([0, 1024], states=2), "1024 at position 1"),
        (lambda: fit_hmm([0, np.nan], states=2), "whole numbers"),
        (lambda: fit_hmm([0, 0.5], states=2), "whole numbers"),
        (lambda: fit_hmm([[0, 1], [1]], states=2), "flat array"),
        (lambda: fit_hmm([0, 1], [2, 0], states=2), "lengths has 0 at position 1"),
        (lambda: fit_hmm([0, 1], [3], states=2), "adds up to 3, but there are 2"),
        (lambda: TRUTH.decode([0], threads=0), "threads"),
        (lambda: HiddenMarkovModel([1], [[0.5]], [[1]]), "Each row of transitions"),
        (lambda: HiddenMarkovModel([1], [[1]], [[2, -1]]), "Each row of emissions"),
        (lambda: HiddenMarkovModel([1], np.eye(2), [[1]]), "initial has 1 states"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(LossmartError, match=message):
        call()
