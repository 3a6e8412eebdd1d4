"""The three-layer model's tables."""

import numpy as np
import pandas as pd
import pytest

from lossmart.telematics import LossHmm
from tests.support.driving import at, wandering_fleet
from tests.support.models import telematics_models

FLEET = wandering_fleet(6, 3)
QUICK = {"max_hidden_states": 2, "hmm_starts": 1, "min_risk_classes": 2, "max_risk_classes": 2}
TABLES = ["loss_hmm_selection", "loss_hmm_transitions", "loss_hmm_behaviors", "loss_hmm_losses"]
TABLES += ["loss_hmm_class_rates", "device_premiums", "device_class_hours", "premium_scores"]


def with_accidents(*accidents, **settings):
    rows = [(f"car{device}", at(second)) for device, second, _ in accidents]
    return telematics_models(FLEET, rows, [amount for *_, amount in accidents], **QUICK | settings)


def reasons(models):
    return " ".join(models["loss_skips"].reason)


def published(frame):
    classes, behaviors, losses = (
        frame(f"loss_hmm_{name}") for name in ("class_rates", "behaviors", "losses")
    )
    table = behaviors.probability.to_numpy().reshape(len(classes), 33, 32)
    cells = losses[["loss_probability", "shape", "scale"]].to_numpy().T.reshape(3, -1, 32)
    return LossHmm(
        initial=classes.initial_probability,
        transitions=frame("loss_hmm_transitions").probability.to_numpy().reshape(len(classes), -1),
        first_behaviors=table[:, 0],
        behaviors=table[:, 1:],
        **dict(zip(["loss_probabilities", "shapes", "scales"], cells, strict=True)),
    )


def test_the_published_model_gives_the_fits_likelihood_and_the_premiums():
    models = with_accidents(
        (0, 200, 500), (1, 10_100, 900), (1, 10_105, 100), (2, 399, None), (3, 50, 0)
    )
    model, seconds = (
        published(models.__getitem__),
        models["trip_seconds"].merge(models["trips"][["trip_id", "device_id"]]),
    )
    seconds = seconds.sort_values(["trip_id", "second"], ignore_index=True)
    # Each accident moves back ten seconds, and the crash's own seconds are left out.
    losses, is_kept, opens = (
        np.zeros(len(seconds)),
        np.ones(len(seconds), dtype=bool),
        (seconds.second == 0).to_numpy().copy(),
    )
    for first, last, amount in (
        (200, 210, 500),
        (1700, 1715, 1000),
        (2799, 2799, np.nan),
        (3650, 3660, 0),
    ):
        losses[first - 10], is_kept[first - 9 : last + 1], opens[last + 1] = amount, False, True
    lengths = np.bincount(opens[is_kept].cumsum())[1:]
    expected = model.log_likelihood(seconds.symbol[is_kept], lengths, losses=losses[is_kept])
    assert models["loss_hmm_selection"].log_likelihood.item() == pytest.approx(expected)

    kept = seconds[is_kept].reset_index()
    posteriors = pd.DataFrame(model.posteriors(kept.symbol, lengths))
    costs = (model.loss_probabilities * model.shapes * model.scales).T[kept.symbol]
    rates = np.average(costs, axis=0, weights=posteriors)
    by_device = 1200 * posteriors.groupby(kept.device_id).mean()
    np.testing.assert_allclose(models["loss_hmm_class_rates"].loss_per_hour, 3600 * rates)
    np.testing.assert_allclose(models["loss_hmm_class_rates"].stationary_share, posteriors.mean())
    np.testing.assert_allclose(models["device_premiums"].expected_loss, by_device @ rates)
    assert models["device_premiums"].actual_loss.tolist() == [500, 1000, 750, 0, 0, 0]
    assert models["loss_hmm_losses"].accidents.sum() == pytest.approx(3)
    for reason in (
        "no amount inform frequency alone: 1.",
        "count as no loss: 1.",
        "add any amount to its loss: 1.",
    ):
        assert reason in reasons(models)


def test_a_devices_own_accident_does_not_change_its_time_in_each_class():
    before = with_accidents((0, 200, 500), (4, 100, 0))
    # The second accident now costs much, and shows in the readings as a violent stop.
    crashed, is_crashing = (
        FLEET.copy(),
        (FLEET.device_id == "car4") & FLEET.recorded_at.between(at(100), at(105)),
    )
    crashed.loc[is_crashing, "speed_mph"] = [90, 70, 50, 30, 10, 2]
    accidents = [("car0", at(200)), ("car4", at(100))]
    after, never = (
        telematics_models(crashed, accidents, [500, 90_000], **QUICK),
        with_accidents((0, 200, 500)),
    )
    for models in (after, never):
        models.given(loss_hmm_fits=before.ref("loss_hmm_fits").to_arrow_table())
    pd.testing.assert_frame_equal(
        after["device_class_hours"], before["device_class_hours"], rtol=1e-12
    )
    assert after["device_premiums"].actual_loss[4] == 90_000
    # With no accident on record, the only change is that its 20 seconds are read.
    np.testing.assert_allclose(
        never["device_class_hours"].hours, before["device_class_hours"].hours, atol=20 / 3600
    )


def test_a_known_amount_survives_an_open_claim_beside_it():
    assert (
        with_accidents((1, 200, 90_000), (1, 205, None))["device_premiums"].actual_loss[1] == 90_000
    )


def test_a_very_large_claim_is_noted_and_can_be_spread():
    small = [
        (car, 10_000 * trip + second, 4000 + second)
        for car in range(6)
        for trip in range(3)
        for second in (50, 150, 250)
    ]
    models = with_accidents(*small, (0, 350, 500_000), min_risk_classes=1, max_risk_classes=1)
    totals = models["device_premiums"].sum(numeric_only=True)
    assert totals.balanced_expected_loss == pytest.approx(totals.actual_loss)
    assert totals.expected_loss < 0.95 * totals.actual_loss
    assert "Use balanced_expected_loss" in reasons(models)


def test_devices_that_are_alone_in_their_folds_have_no_gini():
    models = with_accidents((0, 200, 500), (1, 200, 700), validation_folds=6)
    assert models["premium_scores"].gini.isna().tolist() == [True, True]
    assert "there is no Gini" in reasons(models)


def test_a_devices_own_amount_does_not_change_its_held_out_premium():
    found = [
        with_accidents((0, 200, 500), (1, 200, amount), min_risk_classes=1, max_risk_classes=1)[
            "device_premiums"
        ]
        for amount in (100, 9000)
    ]
    assert found[0].out_of_fold_expected_loss[1] == pytest.approx(
        found[1].out_of_fold_expected_loss[1]
    )
    assert found[1].expected_loss[1] > 5 * found[0].expected_loss[1]


@pytest.mark.parametrize("accidents", [None, [], [(0, 200, None), (1, 200, 0)], [(0, 5000, 900)]])
def test_without_an_amount_the_tables_are_empty_and_say_why(accidents):
    models = (
        telematics_models(FLEET, simulated_copies=1, **QUICK)
        if accidents is None
        else with_accidents(*accidents)
    )
    assert all(models[table].empty for table in TABLES)
    assert "It needs an accident" in reasons(models)


def test_one_accident_in_all():
    models = with_accidents((0, 200, 500), (1, 5000, 1500))
    assert models["device_premiums"].expected_loss.sum() == pytest.approx(500, rel=0.02)
    assert all(not np.isinf(models[table].select_dtypes(float)).any(axis=None) for table in TABLES)
    assert "No other fold has a loss" in reasons(models)
    assert "accidents in no trip: 1, with 75.0% of the dollars" in reasons(models)


def test_cross_validation_can_choose():
    accidents = ((device, 200, 100 + device) for device in range(6))
    found = with_accidents(
        *accidents, min_risk_classes=1, max_risk_classes=3, risk_class_criterion="cross_validation"
    )["loss_hmm_selection"]
    assert found.held_out_log_likelihood.notna().all()
    assert (
        found.is_selected.tolist()
        == (found.held_out_log_likelihood == found.held_out_log_likelihood.max()).tolist()
    )


def test_the_crash_fleets_scores_equal_a_count_of_pairs(crash_fleet):
    devices = crash_fleet.frame(
        "select premiums.*, fold from telematics.device_premiums as premiums "
        "join telematics.device_rates using (device_id) order by device_id"
    )
    others = devices[["actual_loss", "miles"]].sum() - devices.groupby("fold")[
        ["actual_loss", "miles"]
    ].transform("sum")
    premiums = {
        "loss_hmm": devices.out_of_fold_expected_loss,
        "flat_per_mile": devices.miles * others.actual_loss / others.miles,
    }

    def gini(scores, weights, counts=1):
        scores, folds = scores.round(9).to_numpy(), devices.fold.to_numpy()
        pairs = np.outer(devices.actual_loss * counts, weights * counts) * (folds[:, None] == folds)
        np.fill_diagonal(pairs, 0)
        return (pairs * np.sign(scores[:, None] - scores)).sum() / pairs.sum()

    for row in crash_fleet.frame("from telematics.premium_scores").itertuples():
        premium = premiums[row.rating]
        assert row.balance == pytest.approx(premium.sum() / devices.actual_loss.sum())
        assert row.gini == pytest.approx(gini(premium, np.ones(80)))
        by_mile = premium / devices.miles, devices.miles
        assert row.gini_per_mile == pytest.approx(gini(*by_mile), abs=1e-9)
        slopes = [(gini(*by_mile, 1 + 1e-6 * one) - gini(*by_mile)) / 1e-6 for one in np.eye(80)]
        assert row.gini_per_mile_std_error == pytest.approx(np.linalg.norm(slopes), abs=1e-5)


def test_the_crash_fleets_premiums_order_the_planted_types_and_balance(crash_fleet):
    devices = crash_fleet.frame("from telematics.device_premiums")
    by_type = devices.relativity.groupby(devices.device_id.str.split("-").str[1]).mean()
    assert by_type["safe"] < by_type["average"] < by_type["risky"] > 2 * by_type["safe"]
    assert devices.expected_loss.sum() == pytest.approx(devices.actual_loss.sum(), rel=0.05)
