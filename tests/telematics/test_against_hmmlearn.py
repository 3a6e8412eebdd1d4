import numpy as np
import pytest
from numpy.testing import assert_allclose

from lossmart.numerics.hmm import compression
from lossmart.telematics import fit_hmm
from tests.support.hmm import in_hmmlearn, random_model, sample


@pytest.fixture(scope="module")
def driving(crash_fleet):
    seconds = crash_fleet.frame("""
        select trip_id, symbol from telematics.trip_seconds
        where trip_id < 'synthetic-average-030' order by trip_id, second
    """)
    return seconds.symbol.to_numpy(), seconds.groupby("trip_id").size().to_numpy()


def plain_em(symbols, lengths, start, iterations, **options):
    return fit_hmm(
        symbols,
        lengths,
        start=start,
        accelerate=False,
        hmm_max_iterations=iterations,
        hmm_tolerance=0,
        **options,
    )


def assert_same_parameters(model, peer):
    # Below 1e-90 a probability is zero for every purpose.
    assert_allclose(model.initial, peer.startprob_, rtol=1e-8, atol=1e-90)
    assert_allclose(model.transitions, peer.transmat_, rtol=1e-8, atol=1e-90)
    assert_allclose(model.emissions, peer.emissionprob_, rtol=1e-8, atol=1e-90)


@pytest.mark.parametrize("states", [1, 2, 7, 8, 9, 17])
def test_each_iteration_has_hmmlearns_likelihood_and_parameters(driving, states):
    symbols, lengths = driving
    start = random_model(np.random.default_rng(states), states, 32)
    peer, history = in_hmmlearn(start), []
    for iterations in range(1, 13):
        history.append(peer.fit(symbols[:, None], lengths).monitor_.history[-1])
        fit = plain_em(symbols, lengths, start, iterations)
        assert_same_parameters(fit.model, peer)
    history.append(peer.score(symbols[:, None], lengths))
    assert_allclose(fit.log_likelihoods, history, rtol=1e-8)
    assert (fit.log_likelihood, fit.iterations) == (fit.log_likelihoods[-1], 12)


@pytest.mark.parametrize("states", [2, 9])
def test_viterbi_has_hmmlearns_scores_and_paths(driving, states):
    symbols, lengths = driving
    model = fit_hmm(symbols, lengths, states=states, hmm_starts=2).model
    found, peer = model.decode(symbols, lengths), in_hmmlearn(model)
    decoded = [peer.decode(part[:, None]) for part in np.split(symbols, lengths.cumsum()[:-1])]
    assert_allclose(found.scores, [score for score, _ in decoded], rtol=1e-8)
    # A change of state that may come early or late in a run of one symbol can tie.
    assert np.mean(found.states == np.concatenate([path for _, path in decoded])) > 0.999


def test_many_shards_and_sampled_merges_give_the_same_bits_on_any_threads(monkeypatch):
    for name in ("_SAMPLE_CODES", "_SHARD_CODES", "_SHARD_TOKENS"):
        monkeypatch.setattr(compression, name, 3000)
    rng = np.random.default_rng(0)
    lengths = rng.integers(1, 900, 200)
    symbols = sample(random_model(rng, 3, 200, focus=0.02), lengths, rng)
    start = random_model(rng, 4, 200)
    one, three = (plain_em(symbols, lengths, start, 3, threads=n) for n in (1, 3))
    assert one.log_likelihoods == three.log_likelihoods
    assert_same_parameters(
        one.model, in_hmmlearn(start, iterations=3).fit(symbols[:, None], lengths)
    )


def test_the_published_model_has_the_published_likelihood_and_states(crash_fleet):
    seconds = crash_fleet.frame("""
        select symbol, state, second = 0 or (is_near_accident and not lag(is_near_accident) over w)
            as opens
        from telematics.trip_seconds window w as (order by trip_id, second) order by trip_id, second
    """)
    lengths = np.diff([*np.flatnonzero(seconds.opens), len(seconds)])
    peer = in_hmmlearn(random_model(np.random.default_rng(0), seconds.state.max(), 32))
    peer.startprob_, peer.transmat_, peer.emissionprob_ = (
        crash_fleet.frame(f"from telematics.{table} order by all")[column].to_numpy().reshape(shape)
        for table, column, shape in (
            ("hmm_states", "initial_probability", -1),
            ("hmm_transitions", "probability", (peer.n_components, -1)),
            ("hmm_emissions", "probability", (-1, 32)),
        )
    )
    symbols = seconds.symbol.to_numpy()[:, None]
    selection = crash_fleet.frame("from telematics.hmm_selection order by bic")
    assert selection.is_selected.tolist() == [True] + 7 * [False]
    assert selection.sort_values("states").log_likelihood.is_monotonic_increasing
    best, states = selection.iloc[0], peer.n_components
    assert best.log_likelihood == pytest.approx(peer.score(symbols, lengths), rel=1e-10)
    free = (states - 1) + states * (states - 1) + states * (seconds.symbol.nunique() - 1)
    assert best.bic == pytest.approx(free * np.log(len(seconds)) - 2 * best.log_likelihood)
    assert best.aic == pytest.approx(2 * free - 2 * best.log_likelihood)
    assert np.mean(peer.predict(symbols, lengths) + 1 == seconds.state) > 0.9999
    speeds = crash_fleet.frame(
        "select avg(speed_mph) v from telematics.trip_seconds group by state order by state"
    )
    assert speeds.v.is_monotonic_increasing
