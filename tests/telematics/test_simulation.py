import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from lossmart.catalog.settings import DEFAULTS
from lossmart.telematics import HiddenMarkovModel
from lossmart.telematics.simulation import (
    MOVES,
    accident_risks,
    drawn_symbols,
    sample_matrices,
    simulated_moves,
)
from lossmart.telematics.symbols import sequences_from
from tests.support.driving import wandering_fleet
from tests.support.models import public_tables, telematics_models

NO_RISK = {f"simulated_{kind}_risk": 0 for kind in ("hard_brake", "big_turn", "base")}
# Each state emits the symbols of one pair of speed bands.
MODEL = HiddenMarkovModel(
    [0.5, 0.5], [[0.9, 0.1], [0.1, 0.9]], np.kron(np.eye(2), np.ones(16) / 16)
)


def copies_of(symbols, **settings):
    symbols = np.array(symbols, dtype=np.uint8)
    trip = ["trip"], np.array([1]), sequences_from(symbols, None)
    batches = simulated_moves(MODEL, *trip, symbols // 16, DEFAULTS.overridden(settings))
    return pa.Table.from_batches(batches, MOVES).to_pandas()


def test_copies_follow_the_trips_own_transitions_and_emissions():
    symbols = np.array([0, 2, 0, 0, 16, 18, 0, 8, 8, 8, 8, 16], dtype=np.uint8)
    states = np.array([2, 2, 2, 2, 0, 0, 2, 1, 1, 1, 1, 0], dtype=np.uint8)
    bits = np.random.default_rng(0).bit_generator.random_raw((2000, 200))
    drawn = drawn_symbols(sample_matrices(symbols, states), bits)
    state_of = dict(zip(symbols, states, strict=True))
    path = np.vectorize(state_of.get)(drawn)
    assert (path[:, 0] == 2).all()
    moves = pd.crosstab(path[:, :-1].ravel(), path[:, 1:].ravel(), normalize="index")
    assert_allclose(moves, pd.crosstab(states[:-1], states[1:], normalize="index"), atol=0.006)
    shown = pd.crosstab(path.ravel(), drawn.ravel(), normalize="index")
    assert_allclose(shown, pd.crosstab(states, symbols, normalize="index"), atol=0.006)


def test_a_state_seen_only_in_the_last_second_does_not_trap_the_copies():
    moves = copies_of([0] * 50 + [16], simulated_copies=2000, **NO_RISK)
    assert moves.groupby("leg").seconds.sum().tolist() == [51] * 2000
    assert moves.seconds[moves.state == 2].sum() / moves.seconds.sum() == pytest.approx(0.02, 0.1)


def test_counts_describe_the_decoded_copy():
    moves = copies_of([2 + 1, 16 + 8 + 4] * 3, simulated_copies=1, **NO_RISK).fillna(0)
    assert moves.to_numpy().tolist() == [
        # Trip, leg, state, next, accidents, seconds, three bands, brakes, turns, long drive.
        [1, 1, 1, 2, 0, 3, 0, 0, 0, 0, 3, 3],
        [1, 1, 2, 0, 0, 1, 0, 0, 1, 1, 0, 0],
        [1, 1, 2, 1, 0, 2, 0, 0, 2, 2, 0, 0],
    ]


def test_the_risks_are_the_papers():
    risks = accident_risks(DEFAULTS)
    assert_allclose(risks[[0, 1, 24, 2, 4, 6]], [5e-7] * 3 + [1e-5, 8e-4, 1 - 0.9992 * 0.99999])


def test_a_copy_ends_at_its_accident_which_comes_at_the_given_rates():
    risks = {"simulated_hard_brake_risk": 0.3, "simulated_base_risk": 0.05}
    moves = copies_of([0, 16 + 4] * 3, simulated_copies=10_000, **risks)
    assert moves.next_state[moves.accidents > 0].isna().all()
    copies = moves.groupby("leg")[["seconds", "accidents"]].sum()
    outcomes = np.bincount(np.where(copies.accidents, copies.seconds - 1, 6))
    surviving = np.cumprod([1] + [0.95, 0.7] * 3)
    assert stats.chisquare(outcomes, 10_000 * -np.diff([*surviving, 0])).pvalue > 0.01
    assert (copies.seconds[copies.accidents == 0] == 6).all()


@pytest.fixture(scope="module")
def simulated():
    settings = {"max_hidden_states": 3, "hmm_starts": 1, "simulated_hard_brake_risk": 0.05}
    return [
        telematics_models(wandering_fleet(6, 4), **settings, **more)
        for more in ({"threads": 1}, {"threads": 3}, {"seed": 2})
    ]


def test_every_table_that_rests_on_the_simulation_says_so(simulated):
    untouched = {"trips", "trip_seconds", "symbols", "trip_states", "accident_matches"}
    untouched |= {"device_prices", "device_price_factors", "device_price_summary"}
    untouched |= {"behavior_effects"}
    need_real_accidents = {"device_premiums", "device_class_hours", "premium_scores"}
    need_real_accidents |= {"device_accidents", "device_scorecard", "device_scorecard_lift"}
    for name in public_tables("telematics"):
        if not name.startswith("hmm_"):
            table = simulated[0][name]
            if name.startswith(("running_", "loss_hmm_")) or name in need_real_accidents:
                assert table.empty
                continue
            assert name in untouched or table.is_simulated.unique().tolist() == [True], name
    assert simulated[0]["device_rates"].accidents.isna().all()
    assert simulated[0]["device_price_summary"].is_flat.all()


def test_copies_stay_in_their_devices_fold_and_real_trips_are_priced(simulated):
    sample, trips = simulated[0]["frequency_sample"], simulated[0]["trips"]
    assert sample.groupby("trip_id").leg.nunique().tolist() == [100] * 24
    assert sample.groupby("device_id").fold.nunique().max() == 1
    assert simulated[0]["device_rates"].seconds.sum() == trips.seconds.sum()


def test_the_shares_of_copies_and_originals_are_compared(simulated):
    shares = simulated[0]["simulation_shares"].set_index("feature")
    trips = simulated[0]["trips"]
    copies = simulated[0]["frequency_sample"].groupby(["trip_id", "leg"]).sum(numeric_only=True)
    expected = [
        statistic
        for rows in (trips, copies)
        for share in [rows.big_turns / rows.seconds]
        for statistic in (np.average(share, weights=rows.seconds), share.mean(), share.std())
    ]
    assert_allclose(shares.loc["big_turn"].iloc[:6].astype(float), expected)
    assert shares.filter(like="state_", axis=0).simulated_share.sum() == pytest.approx(1)
    assert_allclose(shares.simulated_share, shares.original_share, atol=0.06)


def test_the_seed_decides_the_results_and_the_threads_do_not(simulated):
    one, three, other = simulated
    for name in ("frequency_sample", "frequency_scores", "device_rates"):
        pd.testing.assert_frame_equal(one[name], three[name], rtol=1e-9, atol=1e-14)
    assert not one["frequency_sample"].equals(other["frequency_sample"])
