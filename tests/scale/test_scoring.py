"""`lossmart score`: the build's own prices, whatever the order in which the files come."""

import duckdb
import numpy as np
import pandas as pd
import pytest

import lossmart
from lossmart import LossmartError
from lossmart.intake.origins import mark_origins
from lossmart.warehouse.scoring.pipeline import score
from tests.support.commands import LOSSMART, assert_same_table, refusal, succeeds
from tests.support.desks import PRICES, Desk
from tests.support.driving import at, readings_of, trips_in_pandas
from tests.support.fleets import READINGS


def said(desk):
    return "\n".join(desk.score().notices)


@pytest.fixture
def desk(fleet, tmp_path):
    return Desk.of(fleet, tmp_path / "desk")


def test_positions_are_priced_and_never_stored(desk):
    seconds = np.arange(600)
    track = pd.DataFrame({"device_id": "gps", "latitude": 41.8 + 0.00012 * seconds, "lon": -87.6})
    track["recorded_at"] = pd.Timestamp("2024-03-01") + pd.to_timedelta(seconds, "s")
    desk.put(track=track).score()
    ((seconds, miles),) = desk.rows("select seconds, miles from telematics.scored_trips")
    assert (seconds, miles) == (600, pytest.approx(29.8 / 6, rel=1e-3))
    holders = "select table_name from duckdb_columns() where column_name = 'latitude'"
    assert desk.rows(holders) == [("positions",)]
    assert not desk.rows("from core.positions")


def test_the_builds_own_readings_get_the_builds_own_prices(desk):
    printed = succeeds(
        LOSSMART, "score", "--input", ".", cwd=desk.put(all=READINGS).database.parent
    )
    assert "Priced 72 trips from 1 file" in printed
    columns = "expected_accidents, relativity, running_relativity, expected_loss, loss_per_mile"
    scored, built = (
        desk.frame(f"select {columns}, balanced_expected_loss from {table} order by device_id")
        for table in (
            "telematics.scored_devices semi join "
            "(from telematics.device_rates where accidents = 0) using (device_id)",
            "telematics.device_rates join (select * exclude (relativity) from "
            "telematics.device_premiums) using (device_id) where accidents = 0",
        )
    )
    assert len(built) == 4
    assert built.notna().all(axis=None)
    pd.testing.assert_frame_equal(scored, built, rtol=1e-9)
    assert not desk.rows("""
        select trip_id, state_class, behavior_class from telematics.scored_trips
        anti join telematics.accident_matches using (trip_id)
        except select trip_id, state_class, behavior_class from telematics.trip_classes
    """)


def stop_and_go(rng, device, seconds=4000):
    """Drives, stops and gaps whose lengths lie on both sides of every threshold."""
    parts = [
        [rng.uniform(5, 80, n), np.zeros(n // 2), np.full(n // 2, np.nan)][rng.integers(3)]
        for n in rng.integers(1, 100, seconds // 20)
    ]
    speeds = np.concatenate(parts)[:seconds].round(1)
    return readings_of(speeds, device, heading_degrees=rng.integers(20, size=len(speeds)))


def test_files_in_any_order_and_with_corrections_give_what_all_at_once_gives(fleet, desk, tmp_path):
    rng = np.random.default_rng(0)
    readings = pd.concat(stop_and_go(rng, f"new{k}") for k in range(30))
    clock = (readings.recorded_at - at(0)).dt.total_seconds()
    # Each file repeats the first seconds of the next.
    files = {f"day{k}": readings[clock.between(1000 * k, 1000 * k + 1004)] for k in range(4)}
    for name in rng.permutation(list(files)):
        assert desk.put(**{name: files[name]}).score().files == 1
    files["day1"] = files["day1"].sample(frac=0.9, random_state=0).query("speed_mph < 78")
    files["day1"] = files["day1"][files["day1"].recorded_at < at(1900)]
    assert "replaces the earlier telematics/day1.csv, and lacks" in said(
        desk.put(day1=files["day1"])
    )

    at_once = Desk.of(fleet, tmp_path / "at_once").put(**files)
    at_once.score(readings_per_shard=40_000)
    for table in PRICES:
        assert_same_table(desk, at_once, table)
    expected, _ = trips_in_pandas(pd.concat(files.values()), max_gap=30, max_stop=20, min_trip=60)
    found = desk.frame("from telematics.scored_trips order by device_id, started_at")
    assert len(expected) > 300
    pd.testing.assert_frame_equal(found[expected.columns], expected, check_dtype=False)


def test_a_trip_is_joined_though_its_first_file_is_gone_and_its_start_was_too_short(desk):
    drive = readings_of([40] * 500)
    desk.put(monday=drive[:59]).score()
    assert desk.spans() == []
    (desk.database.parent / "telematics/monday.csv").unlink()
    desk.put(tuesday=drive[80:].assign(device_id="CAR")).score()
    assert desk.spans() == [(at(0), 500)]


def test_a_second_run_reads_no_file_and_changes_no_byte(desk, monkeypatch):
    desk.put(monday=READINGS[:400]).score()
    before = desk.database.read_bytes()
    with monkeypatch.context() as patched:
        patched.setattr("lossmart.warehouse.scoring.ledger.checksum", None)
        assert desk.score().files == 0
    assert desk.put(monday=READINGS[:400]).score().files == 0
    assert desk.database.read_bytes() == before

    # The next day's run notes that the file was written anew, and no later run sums it again.
    assert desk.put(tuesday=READINGS[400:800]).score().files == 1
    monkeypatch.setattr("lossmart.warehouse.scoring.ledger.checksum", None)
    assert desk.score().files == 0


def test_a_new_day_prices_only_its_own_trips(desk):
    # A user's schema may have the name of the working database.
    with duckdb.connect(desk.database) as session:
        session.execute("create schema work")
    is_last = READINGS.recorded_at >= at(50_000)
    assert desk.put(earlier=READINGS[~is_last]).score().trips == 60
    assert desk.put(last=READINGS[is_last]).score().trips == 12


def test_a_file_that_is_overwritten_each_day_loses_no_day(desk):
    drive = readings_of([40] * 1000)
    desk.put(today=drive[:305]).score()
    assert "earlier ones are kept" in said(desk.put(today=drive[300:700]))
    desk.put(today=drive[400:]).score()
    assert "without a usable speed: 1,000" in said(desk.put(today=drive.assign(speed_mph=None)))
    assert desk.spans() == [(at(0), 1000)]
    assert "never holds both" in refusal("build", "--only=telematics", cwd=desk.database.parent)


def test_another_folders_file_of_the_same_name_corrects_only_the_same_readings(desk, tmp_path):
    desk.put(today=readings_of([40] * 100, "east")).score()
    (desk.database.parent / "telematics/today.csv").unlink()
    (tmp_path / "telematics").mkdir()
    readings_of([72] * 200, "west").to_csv(tmp_path / "telematics/today.csv", index=False)
    score(desk.database, tmp_path, {})
    desk.put(today=readings_of([36] * 200, "west")).score()
    found = desk.rows("select device_id, miles from telematics.scored_trips order by all")
    assert found == [("east", pytest.approx(40 / 36)), ("west", pytest.approx(2))]


def test_a_renamed_file_can_be_corrected_and_a_wrong_one_forgotten(desk):
    folder = desk.put(old=readings_of([72] * 100)).database.parent / "telematics"
    desk.score()
    (folder / "old.csv").rename(folder / "new.csv")
    assert "new.csv replaces the earlier telematics/old.csv." in said(desk)
    assert "other speeds for 100 readings" in said(desk.put(rival=readings_of([36] * 100)))
    (folder / "new.csv").unlink()
    desk.score(forget=["telematics/new.csv"])
    assert desk.rows("select miles from telematics.scored_trips") == [(pytest.approx(1),)]
    desk.put(rival=readings_of([36] * 100, first_second=5000)).score(["telematics/rival.csv"])
    assert desk.spans() == [(at(5000), 100)]
    with pytest.raises(LossmartError, match=r'Did you mean "telematics/rival\.csv"'):
        desk.score(forget=["telematics/rivel.csv"])


def test_a_refit_in_place_has_all_priced_again_and_unseen_driving_is_counted(desk):
    # The fit has no long drive.
    assert "never saw: 50 " in said(desk.put(monday=readings_of([40] * 7250)))
    rate = "select rate_per_million_seconds from telematics.scored_trips"
    ((before,),) = desk.rows(rate)
    with duckdb.connect(desk.database) as session:
        session.execute("update audit.build set built_at = built_at + interval 1 day")
        session.execute("update telematics.class_rates set rate_per_million_seconds = 1")
    assert "priced again" in said(desk)
    assert desk.rows(rate) == [(1,)] != [(before,)]
    assert not desk.score().is_changed


def test_a_corrected_unit_has_the_files_read_again(desk):
    desk.put(monday=readings_of([72] * 100)).score()
    (desk.database.parent / "lossmart.yml").write_text(
        "inputs: {telematics: {columns: {speed_mph: {unit: km/h}}}}\nsettings: {hard_brake_mph: 3}"
    )
    assert "uses the build's hard_brake_mph" in desk.score().notices[0]
    assert desk.rows("select miles from telematics.scored_trips") == [
        (pytest.approx(2 / 1.609344),)
    ]


def test_synthetic_readings_never_join_a_users(desk):
    folder = desk.put(monday=READINGS[:400]).database.parent
    mark_origins(folder, {folder / "telematics/monday.csv": "synthetic"})
    with pytest.raises(LossmartError, match="never holds both"):
        desk.score()


def test_what_is_missing_is_named(desk):
    with pytest.raises(LossmartError, match="holds no readings"):
        desk.score()
    with duckdb.connect(desk.put(monday=READINGS[:400]).database) as session:
        session.execute("delete from telematics.hmm_states")
    with pytest.raises(LossmartError, match="holds no telematics model"):
        desk.score()


def test_a_model_from_before_the_pure_premiums_still_scores(desk):
    with duckdb.connect(desk.put(monday=READINGS[:400]).database) as session:
        for table in ("class_rates", "transitions", "behaviors", "losses"):
            session.execute(f"drop table telematics.loss_hmm_{table}")
        session.execute("drop table telematics.device_premiums")
        session.execute("""update audit.build set settings = '{"min_trip_seconds": 60}'""")
    desk.score()
    found = "select expected_accidents > 0, expected_loss from telematics.scored_devices"
    assert desk.rows(found) == [(True, None)]


def test_scores_survive_a_rebuild_that_fits_the_same_model(fleet, desk):
    desk.put(monday=READINGS[:400]).score()
    before = [desk.rows(f"from {table}") for table in PRICES]
    (desk.database.parent / "telematics/monday.csv").unlink()
    lossmart.build(
        output=desk.database, input_dir=fleet.database.with_name("in"), only="telematics"
    )
    assert [desk.rows(f"from {table}") for table in PRICES] == before
    assert not desk.put(monday=READINGS[:400]).score().is_changed


def test_a_new_model_says_what_must_be_scored_again_and_keeps_the_readings(desk):
    desk.put(monday=READINGS[:400]).score()
    quick = {"simulated_copies": 0, "max_hidden_states": 2}
    with pytest.warns(UserWarning, match="scores of telematics/monday.csv no longer hold"):
        lossmart.build(output=desk.database, input_dir=desk.database.parent, settings=quick)
    assert desk.spans() == []
    (desk.database.parent / "telematics/monday.csv").unlink()
    # Without accidents there are trips and classes, but no rate.
    assert desk.score().trips == 1
    assert desk.rows("select relativity from telematics.scored_devices") == [(None,)]
