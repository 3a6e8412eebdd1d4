"""The project's own models, run in memory on given tables."""

import tempfile
from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa

from lossmart.catalog.inputs import INPUTS
from lossmart.catalog.settings import DEFAULTS, Settings
from lossmart.intake.values import SQL_TYPES
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.manifest import load_project
from lossmart.warehouse.runner import Runner
from lossmart.warehouse.storage import store_rows

SENSORS = ["accel_x", "accel_y", "accel_z", "heading_degrees"]

_SHARDS = tempfile.TemporaryDirectory()


class Models:
    """`given` stands in for models, and NAME_files for the table of an input's files."""

    def __init__(self, settings=None, folder=None, files=None, **given):
        self.session = duckdb.connect()
        self.session.execute("attach ':memory:' as lossmart; attach ':memory:' as work; use work")
        self.runner = Runner(self.session, load_project(), files)
        self.given(
            invocation=pa.table({"work_dir": [str(folder or tempfile.mkdtemp(dir=_SHARDS.name))]}),
            settings=to_arrow(Settings, [DEFAULTS.overridden(settings or {})]),
            **given,
        )

    def given(self, **models):
        for name, rows in models.items():
            if name.endswith("_files"):
                store_rows(self.session, name, rows)
            else:
                self.runner.provide(name, rows)

    def ref(self, name):
        return self.runner.rows(name)

    def __getitem__(self, name):
        return self.ref(name).df()


def public_tables(schema):
    return [node.name for node in load_project().public(schema) if node.columns]


def models_of(settings, **inputs):
    """Each input is a frame of some of its columns, or None if it is absent."""
    models = Models(settings)
    for name, rows in inputs.items():
        headers = [] if rows is None else list(rows)
        columns = (*INPUTS[name].including(headers).columns, *INPUTS[name].derived)
        schema = ", ".join(f"{column.name} {SQL_TYPES[column.kind]}" for column in columns)
        models.session.execute(
            "create or replace table typed (status varchar default 'kept', source_file varchar, "
            f"source_line bigint, {schema})"
        )
        if rows is not None and len(rows):
            models.session.register("rows", rows.assign(source_line=range(len(rows))))
            models.session.execute("insert into typed by name from rows")
        files = pa.table({"sources": [[{"column_name": header} for header in headers or [""]]]})
        typed = models.session.table("typed").to_arrow_table()
        models.given(**{f"input_{name}": typed, f"{name}_files": files.slice(0, rows is not None)})
    return models


def telematics_models(readings, accidents=None, amounts=np.nan, periods=(), **settings):
    """With None for `accidents`, that input is absent. An accident at a `date` has no time."""
    kinds = {"device_id": "str", "period_start": "M8[us]", "miles": float, "claim_count": "Int32"}
    kinds["incurred_loss"] = float
    periods = pd.DataFrame(periods, columns=list(kinds)).astype(kinds).assign(status="kept")
    sensors = readings.reindex(columns=SENSORS).astype(float)
    listed = pd.DataFrame(accidents or [], columns=["device_id", "occurred_at"])
    return Models(
        settings,
        input_telematics=readings.assign(**sensors, status="kept").astype({"speed_mph": float}),
        input_accidents=listed.astype({"device_id": "str", "occurred_at": "M8[us]"}).assign(
            loss_amount=np.array(amounts, dtype=float),
            status="kept",
            occurred_at_is_date=np.array([type(day) is date for _, day in accidents or []], bool),
        ),
        input_device_periods=periods,
        accidents_files=pd.DataFrame({"file": [0] * (accidents is not None)}),
    )
