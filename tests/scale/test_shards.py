"""Shards and the limits on memory change no result."""

import re

import duckdb
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lossmart import LossmartError
from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.catalog.memory import limit_memory
from lossmart.catalog.settings import DEFAULTS
from lossmart.intake import reconciling
from lossmart.numerics.hmm.compression import compress
from lossmart.telematics.symbols import sequences_from
from lossmart.warehouse.manifest import SHARDED, load_project
from lossmart.warehouse.sharding import in_memory
from tests.support.driving import readings_of
from tests.support.fleets import ACCIDENTS, AMOUNTS, READINGS, SMALL_MODELS
from tests.support.models import public_tables, telematics_models

RESULTS = public_tables("telematics")
# One of them fills a shard and never moves, so that a shard has no trip.
PARKED = pd.concat([readings_of([0] * 20_000, "car3 parked"), readings_of([30] * 20, "brief")])


@pytest.mark.parametrize(
    ("accidents", "settings"),
    [
        ((ACCIDENTS, AMOUNTS), {"big_turn_percentile": 90}),
        ((None,), {"simulated_copies": 5, "simulated_base_risk": 0.001}),
    ],
    ids=["real accidents", "simulated"],
)
def test_any_size_of_shard_gives_the_same_tables(accidents, settings):
    """The whole is in memory. With real accidents, a limit puts the shards in files."""
    readings = pd.concat([READINGS, PARKED]).sample(frac=1, random_state=0)
    whole, sharded = (
        telematics_models(readings, *accidents, **SMALL_MODELS, **settings, **sharding)
        for sharding in (
            {"readings_per_shard": 10**9},
            {"readings_per_shard": 12_000, "memory_limit": "8GB" if accidents[0] else None},
        )
    )
    assert (len(whole["shards"]), len(sharded["shards"])) == (1, 3 + 1)
    assert len(whole["device_rates"]) == 12
    for name in [*RESULTS, "telematics_skips", "trip_exclusions"]:
        one, other = (models.ref(name).order("all").df() for models in (whole, sharded))
        pd.testing.assert_frame_equal(one, other, rtol=1e-8, atol=1e-11, obj=name)


def test_shards_are_files_only_under_a_limit_or_when_memory_is_short(tmp_path, monkeypatch):
    # Sparse readings fill to far more seconds than their number foretells.
    sparse = readings_of(([30] + 99 * [None]) * 400 + [30])

    def models_in_files(name, **settings):
        models = telematics_models(sparse, **settings)
        models.given(invocation=pd.DataFrame({"work_dir": [str(tmp_path / name)]}))
        assert models["trips"].seconds.tolist() == [40_001]
        return {path.parts[-3] for path in (tmp_path / name).rglob("*.parquet")}

    assert models_in_files("roomy") == set()
    assert {"device_readings", "filled_seconds"} < models_in_files("limited", memory_limit="2GB")
    monkeypatch.setattr(in_memory, "bytes_in", lambda _: 2_000_000)
    spilled = models_in_files("short")
    assert "filled_seconds" in spilled
    assert "device_readings" not in spilled
    monkeypatch.setattr(in_memory, "bytes_in", lambda _: 100_000)
    assert "device_readings" in models_in_files("shorter")


def test_shards_in_memory_go_with_their_session():
    models = telematics_models(READINGS[:400], [])
    (shard,) = in_memory.shards_in_memory(models.ref("shards"))
    models.ref("trips")
    assert shard.has("symbol_seconds")
    models.session.close()
    assert not shard.has("symbol_seconds")


def test_no_sharded_model_takes_a_window_over_other_devices():
    """It would see its own shard alone. `loss_legs` wants just that."""
    sharded = [node for node in load_project().models.values() if node.materialized == SHARDED]
    unpartitioned = r"(?:over|window\s+\w+ as) \(\s*(?!\s|partition by)"
    found = [node.name for node in sharded if re.search(unpartitioned, node.sql)]
    assert found == ["loss_legs"]


def test_the_table_of_seconds_can_be_turned_off():
    kept, dropped = (
        telematics_models(READINGS[:1200], [], store_trip_seconds=choice, **SMALL_MODELS)
        for choice in (True, False)
    )
    assert (len(kept["trip_seconds"]), len(dropped["trip_seconds"])) == (1200, 0)
    pd.testing.assert_frame_equal(kept["trip_states"], dropped["trip_states"])


def test_the_folder_of_shards_may_have_any_name(tmp_path):
    models = telematics_models(READINGS[:400], [], memory_limit="2GB")
    models.given(invocation=pd.DataFrame({"work_dir": [str(tmp_path / "it's [a]* shard=7?")]}))
    assert models["trips"].seconds.tolist() == [400]


def test_copies_that_cannot_fit_in_the_limit_are_refused_before_they_are_made():
    models = telematics_models(
        READINGS, simulated_copies=10_000, memory_limit="2GB", **SMALL_MODELS
    )
    with pytest.raises(LossmartError, match=r"10,000 simulated copies of 72 trips.* to 6,944 or"):
        models["simulated_moves"]


def test_duckdb_gets_its_share_of_the_limit():
    session = duckdb.connect()
    limit_memory(session, "4 GiB", 0.25)
    assert session.sql("select current_setting('memory_limit')").fetchall() == [("1.0 GiB",)]


@pytest.mark.parametrize("limit", [4, "4", "lots", "100MB", "4GB'; select 1", True])
def test_a_limit_must_be_a_size_that_a_build_can_keep(limit):
    with pytest.raises(LossmartError, match="memory_limit"):
        DEFAULTS.overridden({"memory_limit": limit})


@pytest.mark.parametrize("is_committed", [True, False])
def test_duplicates_are_found_alike_in_a_table_too_large_to_sort(monkeypatch, is_committed):
    monkeypatch.setattr(reconciling, "_SORTED_IN_MEMORY", 10)
    rows = READINGS[:50].sample(100, replace=True, random_state=0)
    rows = rows.assign(status="kept", accel_x=0.0, accel_y=0.0, accel_z=0.0)
    session = duckdb.connect()
    if not is_committed:
        session.begin()  # Row ids then start far from 0.
    session.from_df(rows).create("loaded")
    reconciling.mark_duplicates(session, "loaded", TELEMATICS)
    found = session.sql("select status = 'duplicate' as repeats from loaded").df().repeats
    assert found.tolist() == rows.duplicated().tolist()


@given(st.lists(st.lists(st.integers(0, 2), min_size=1, max_size=8), min_size=1, max_size=4))
def test_compressed_sequences_decompress_to_the_originals(patterns):
    sequences = [np.tile(pattern, 200) for pattern in patterns]
    tokens = compress(sequences_from(np.concatenate(sequences), list(map(len, sequences))), 3, 1)
    assert len(tokens.merges)
    for place, codes in enumerate(sequences):
        assert tokens.decompress(place).tolist() == codes.tolist()
