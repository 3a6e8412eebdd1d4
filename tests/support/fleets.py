"""The fleets that tests share. The first is small, and still has several shards."""

import shutil

import duckdb
import numpy as np
import pandas as pd
import yaml

from tests.support.commands import LOSSMART, Built, build, succeeds
from tests.support.driving import at, wandering_fleet

SMALL_MODELS = {
    "max_hidden_states": 3,
    "hmm_starts": 2,
    "hmm_max_iterations": 12,
    "max_trip_classes": 3,
    "min_risk_classes": 2,
    "max_risk_classes": 2,
    "loss_hmm_starts": 1,
    "validation_folds": 2,
    "min_trip_seconds": 60,
    "max_gap_seconds": 30,
    "max_stop_seconds": 20,
    "running_class_seconds": 20,
}
READINGS = wandering_fleet(devices=12, trips=6)
# The devices from car8 on have none.
ACCIDENTS = [(f"car{k % 8}", at(10_000 * (k % 6) + 100 + 11 * k)) for k in range(24)]
AMOUNTS = np.random.default_rng(0).gamma(2, 2000, len(ACCIDENTS)).round(2)


def build_fleet(folder, *arguments):
    (inputs := folder / "in").mkdir()
    READINGS.to_csv(inputs / "telematics.csv", index=False)
    accidents = pd.DataFrame(ACCIDENTS, columns=["device_id", "occurred_at"])
    accidents.assign(loss_amount=AMOUNTS).to_csv(inputs / "accidents.csv", index=False)
    settings = SMALL_MODELS | {"readings_per_shard": 10_000, "memory_limit": "2GB"}
    (inputs / "lossmart.yml").write_text(yaml.safe_dump({"settings": settings}))
    return build(folder, "--input", "in", "--only", "telematics", *arguments)


def build_crash_fleet(folder):
    succeeds(LOSSMART, "demo-data", folder / "in", "--crash-fleet", "--only", "telematics")
    return build(folder, "--input", "in", "--only", "telematics")


def with_telematics_of(fleet, demo, folder):
    """Copy the demo's database, with the other's rows wherever they come from a fleet."""
    inputs = "input in ('telematics', 'accidents', 'device_periods')"
    rows = {table: "true" for table in fleet.tables() if table.startswith("telematics.")}
    rows |= {"core.accidents": "true", "core.device_periods": "true"}
    rows |= {"audit.inputs": inputs, "audit.exclusions": inputs}
    rows["audit.skipped"] = "analysis = 'telematics'"
    copy = shutil.copyfile(demo.database, folder / "lossmart.duckdb")
    with duckdb.connect(copy) as session:
        session.execute(f"attach '{fleet.database}' as fleet (read_only)")
        for table, condition in rows.items():
            session.execute(f"delete from {table} where {condition}")
            session.execute(f"insert into {table} from fleet.{table} where {condition}")
    return Built(copy)
